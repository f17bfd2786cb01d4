import type { Preferences } from '@shared/api/system';
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { call, onAppEvent, useQuery } from '../api';

/** Kept in the workspace, since a browser keeps its storage for one port only. */
export const usePreferences = defineStore('preferences', () => {
  // Not live: what another window chooses must not change whom this one acts as.
  const stored = useQuery('system.preferences', {}, { live: false });
  const chosen = shallowRef<Preferences>({});

  function set(changed: Preferences): void {
    chosen.value = { ...chosen.value, ...changed };
    // On a workspace that cannot be written, the choice still holds until the window closes.
    call('system.prefer', changed).catch(() => undefined);
  }

  const current = computed<Preferences>(() => ({ ...stored.data, ...chosen.value }));
  // The purposes hold on every network, so the menu stays as it is while another's preferences are read.
  watch(
    () => stored.data?.purposes,
    (purposes) => purposes && (chosen.value = { purposes, ...chosen.value }),
  );
  onAppEvent('network', () => (chosen.value = chosen.value.purposes ? { purposes: chosen.value.purposes } : {}));
  return {
    current,
    ready: computed(() => !stored.loading),
    set,
  };
});
