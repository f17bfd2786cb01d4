import type { FileHandle } from '@shared/api/operation';
import { computed, watch, type WritableComputedRef } from 'vue';
import { useRoute, useRouter } from 'vue-router';

/** One value of the address's query, such as `?did=…`. It is empty when absent. */
export function useRouteText(name: string): WritableComputedRef<string> {
  const route = useRoute();
  const router = useRouter();
  return computed({
    get() {
      const value = route.query[name];
      return typeof value === 'string' ? value : '';
    },
    set: (value) => void router.replace({ query: { ...route.query, [name]: value || undefined } }),
  });
}

/** Takes the file that the menu or the operating system opened this screen with. */
export function useRouteFile(open: (file: FileHandle) => unknown): void {
  const id = useRouteText('file');
  const name = useRouteText('name');
  watch(id, () => id.value && open({ id: id.value, name: name.value }), { immediate: true });
}
