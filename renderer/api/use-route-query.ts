import type { FileHandle } from '@shared/api/operation';
import { computed, shallowRef, watch, type WritableComputedRef } from 'vue';
import { useRoute, useRouter } from 'vue-router';

/** The router takes a moment over each change, and several are often made together. */
const unwritten = shallowRef<Record<string, string | undefined>>({});

/** One value of the address's query, such as `?did=…`, which thus outlasts a reload. It is empty when absent. */
export function useRouteText(name: string): WritableComputedRef<string> {
  const route = useRoute();
  const router = useRouter();
  const text = computed({
    get() {
      const value = { ...route.query, ...unwritten.value }[name];
      return typeof value === 'string' ? value : '';
    },
    set(value) {
      if (value === text.value) return;
      const changes = (unwritten.value = { ...unwritten.value, [name]: value || undefined });
      void router.replace({ query: { ...route.query, ...changes } }).finally(() => {
        if (unwritten.value === changes) unwritten.value = {};
      });
    },
  });
  return text;
}

/** Takes the file that the menu or the operating system opened this screen with. */
export function useRouteFile(open: (file: FileHandle) => unknown): void {
  const id = useRouteText('file');
  const name = useRouteText('name');
  watch(id, () => id.value && open({ id: id.value, name: name.value }), { immediate: true });
}
