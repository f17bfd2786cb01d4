import { useList, useQuery } from '@renderer/api';
import type { Input } from '@shared/api/index';
import { ref, watch } from 'vue';

/** Shows what the mirror holds at once, and again when the network has been read. */
export function useMirroredList<M extends 'cases.list' | 'timestamps.records'>(method: M, selection: string) {
  const list = useList(selection);
  const held = useQuery(method, { offline: true } as Input<M>);
  const fresh = useQuery(method, {} as Input<M>, { live: false });
  watch(() => fresh.data, held.reload);

  // A pasted id opens what the mirror does not hold yet.
  watch(
    () => list.text.trim(),
    (text) => {
      if (/^(u[\w-]{43}|0x[\da-f]{64})$/i.test(text)) list.reveal(text.replace(/^0x.*/i, (hex) => hex.toLowerCase()));
    },
  );
  const refreshes = ref(0);
  function refresh(): void {
    refreshes.value++;
    void fresh.reload();
  }
  return { list, held, fresh, refresh, refreshes };
}
