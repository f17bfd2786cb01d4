import { useQuery } from '@renderer/api';
import type { Input } from '@shared/api/index';
import { ref, watch } from 'vue';

/** Shows what the mirror holds at once, and again when the network has been read. */
export function useMirroredList<M extends 'cases.list' | 'timestamps.records'>(method: M) {
  const list = useQuery(method, { offline: true } as Input<M>);
  const fresh = useQuery(method, {} as Input<M>, { live: false });
  watch(() => fresh.data, list.reload);
  const refreshes = ref(0);
  function refresh(): void {
    refreshes.value++;
    void fresh.reload();
  }
  return { list, fresh, refresh, refreshes };
}
