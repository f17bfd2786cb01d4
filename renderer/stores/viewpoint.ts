import type { View } from '@shared/registry';
import { defineStore } from 'pinia';
import { computed, ref, type WritableComputedRef } from 'vue';
import { usePreferences } from './preferences';

/** The moment and the source that the tree, search, audit and verdicts are seen from. They outlast a restart. */
export const useViewpoint = defineStore('viewpoint', () => {
  const preferences = usePreferences();
  const part = (name: keyof View): WritableComputedRef<string | undefined> =>
    computed({
      get: () => preferences.current.viewpoint?.[name],
      set: (value) => preferences.set({ viewpoint: { ...preferences.current.viewpoint, [name]: value } }),
    });

  /** An ISO time, or nothing for now. */
  const at = part('at');
  /** The id of the open snapshot, or nothing for this workspace's mirror. */
  const snapshot = part('snapshot');

  return {
    at,
    snapshot,
    /** To be spread into an operation's input. */
    input: computed(() => ({ at: at.value, snapshot: snapshot.value })),
    isPresent: computed(() => at.value === undefined && snapshot.value === undefined),
    isBeingChosen: ref(false),
    reset: () => preferences.set({ viewpoint: {} }),
  };
});
