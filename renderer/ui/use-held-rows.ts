import { computed, reactive, shallowRef, watch } from 'vue';
import { LARGEST_PAGE, type NewestRows } from '../api';

/** Keeps new rows back until the reader asks, so that a list does not move under the pointer. */
export function useHeldRows<Row extends { id: string }>(query: NewestRows<Row>) {
  const admitted = shallowRef(new Set<string>());
  const all = computed(() => query.data?.items);
  const items = computed(
    () => all.value?.filter(({ id }, index) => index >= LARGEST_PAGE || admitted.value.has(id)) ?? [],
  );
  const showNew = () => void (admitted.value = new Set(all.value?.map(({ id }) => id)));

  // The first answer to a question is shown whole.
  watch(all, (_now, before) => (!before || items.value.length === 0) && showNew(), { immediate: true });
  return reactive({
    data: computed(() => query.data && { ...query.data, items: items.value }),
    error: computed(() => query.error),
    reload: query.reload,
    all: query.all,
    waiting: computed(() => (all.value?.length ?? 0) - items.value.length),
    showNew,
  });
}
