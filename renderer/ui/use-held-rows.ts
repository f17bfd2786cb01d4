import { computed, reactive, shallowRef, watch } from 'vue';

/** Keeps new rows back until the reader asks, so that a list does not move under the pointer. */
export function useHeldRows<Row>(all: () => readonly Row[] | undefined, keyOf: (row: Row) => string) {
  const admitted = shallowRef(new Set<string>());
  const rows = computed(() => (all() ?? []).filter((row) => admitted.value.has(keyOf(row))));
  const waiting = computed(() => (all()?.length ?? 0) - rows.value.length);

  function showNew(): void {
    admitted.value = new Set(all()?.map(keyOf));
  }

  watch(all, () => rows.value.length === 0 && showNew(), { immediate: true });
  return reactive({ rows, waiting, showNew });
}
