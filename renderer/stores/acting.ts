import { useLocalStorage } from '@vueuse/core';
import { defineStore } from 'pinia';
import { computed } from 'vue';
import { useQuery } from '../api';
import { useSystem } from './system';

/** The demo's TAO, who can take a newcomer's first step. */
const DEMO_ACCREDITOR = 'ministry';

/** The identity on whose behalf forms act: the console's `--as`. It is remembered for each network. */
export const useActing = defineStore('acting', () => {
  const system = useSystem();
  const list = useQuery('identities.list', {});
  const chosen = useLocalStorage<Record<string, string>>('trustdesk.acting', {}, { listenToStorageChanges: false });

  const identities = computed(() => list.data ?? []);
  const identity = computed(
    () =>
      identities.value.find(({ name }) => name === chosen.value[system.network?.id ?? '']) ??
      identities.value.find(({ name, origin }) => origin === 'demo' && name === DEMO_ACCREDITOR) ??
      identities.value.find(({ method }) => method === 'ebsi') ??
      identities.value[0],
  );
  const name = computed({
    get: () => identity.value?.name,
    set(next) {
      if (next && system.network) chosen.value[system.network.id] = next;
    },
  });

  return {
    name,
    identity,
    identities,
    ready: computed(() => list.data !== undefined),
    error: computed(() => list.error),
  };
});
