import { defineStore } from 'pinia';
import { computed } from 'vue';
import { useQuery } from '../api';
import { usePreferences } from './preferences';

/** The demo's TAO, who can take a newcomer's first step. */
const DEMO_ACCREDITOR = 'ministry';

/** The identity on whose behalf forms act: the console's `--as`. It is remembered for each network. */
export const useActing = defineStore('acting', () => {
  const preferences = usePreferences();
  const list = useQuery('identities.list', {});

  const identities = computed(() => (preferences.ready && list.data) || []);
  const identity = computed(
    () =>
      identities.value.find(({ name }) => name === preferences.current.actingAs) ??
      identities.value.find(({ name, origin }) => origin === 'demo' && name === DEMO_ACCREDITOR) ??
      identities.value.find(({ method }) => method === 'ebsi') ??
      identities.value[0],
  );
  const name = computed({
    get: () => identity.value?.name,
    set(next) {
      if (next) preferences.set({ actingAs: next });
    },
  });

  return {
    name,
    identity,
    identities,
    ready: computed(() => preferences.ready && list.data !== undefined),
    error: computed(() => list.error),
  };
});
