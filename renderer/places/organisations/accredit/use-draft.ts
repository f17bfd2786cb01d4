import { call, useAction } from '@renderer/api';
import { toast } from '@renderer/stores/notices';
import { reactive, ref } from 'vue';

/** A form's fields, which can be kept in the workspace. A draft is only ever put back into the form: it sends nothing. */
export function useDraft<Fields extends Record<string, string>>(
  form: 'accredit' | 'revoke',
  empty: Fields,
  restore = true,
) {
  const fields = reactive({ ...empty }) as Fields;
  const isStored = ref(false);
  const isUntouched = (): boolean => Object.entries(empty).every(([name, value]) => fields[name] === value);

  // A draft that cannot be read leaves the form empty, which is how it started.
  void call('chain.draft', { form }).then(
    (stored) => {
      if (!restore || Object.keys(stored).length === 0 || !isUntouched()) return;
      Object.assign(fields, stored);
      isStored.value = true;
    },
    () => undefined,
  );

  const save = useAction(async (caller) => {
    await caller('chain.saveDraft', { form, fields: { ...fields } });
    isStored.value = true;
    toast('Saved the draft');
  });

  async function clear(): Promise<void> {
    Object.assign(fields, empty);
    if (isStored.value) await call('chain.saveDraft', { form, fields: {} });
    isStored.value = false;
  }

  return { fields, isStored, save, clear };
}
