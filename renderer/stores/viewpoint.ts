import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { onAppEvent } from '../api/events';

/** The moment and the source that the tree, search, audit and verdicts are seen from. */
export const useViewpoint = defineStore('viewpoint', () => {
  /** An ISO time, or nothing for now. */
  const at = ref<string>();
  /** The id of the open snapshot, or nothing for this workspace's mirror. */
  const snapshot = ref<string>();

  const isBeingChosen = ref(false);

  /** To be spread into an operation's input. */
  const input = computed(() => ({ at: at.value, snapshot: snapshot.value }));
  const isPresent = computed(() => at.value === undefined && snapshot.value === undefined);

  function reset(): void {
    at.value = undefined;
    snapshot.value = undefined;
  }

  onAppEvent('network', reset);
  return { at, snapshot, input, isPresent, isBeingChosen, reset };
});
