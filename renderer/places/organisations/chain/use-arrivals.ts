import { useQuery } from '@renderer/api';
import { useMirror } from '@renderer/stores/mirror';
import { useViewpoint } from '@renderer/stores/viewpoint';
import { computed, reactive, ref, watch } from 'vue';

/** Keeps accreditations that a sync brings in out of the lists until the reader asks. The rows on screen stay live. */
export function useArrivals() {
  const viewpoint = useViewpoint();
  const { status } = useMirror();
  const known = ref<number>();
  // The first sync fills an empty screen, and a snapshot or a past date gains nothing.
  const isHolding = computed(() => viewpoint.isPresent && status.data?.syncedAt !== undefined);
  const arrivals = useQuery('registry.arrivals', () => (isHolding.value ? { known: known.value } : undefined));

  function showNew(): void {
    known.value = undefined;
  }

  watch(isHolding, showNew);
  watch(
    () => arrivals.data?.latest,
    (latest) => {
      // A rebuilt mirror numbers its records anew.
      if (latest && (known.value === undefined || latest < known.value)) known.value = latest;
    },
  );
  return reactive({ known, waiting: computed(() => arrivals.data?.count ?? 0), showNew });
}
