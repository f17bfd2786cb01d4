import { computed, reactive, watch } from 'vue';
import { call } from './client';

export interface Draft<Fields> {
  fields: Fields;
  clear(): void;
}

/**
 * A form's fields, kept in the workspace as they are typed. A draft is only ever put back into the form: it sends
 * nothing. No secret belongs in one. `about` is what the form was opened for: a draft about another is not used.
 */
export function useDraft<Fields extends Record<string, string>>(
  form: string,
  empty: Fields,
  about: Partial<Fields> = {},
): Draft<Fields> {
  const fields = reactive({ ...empty, ...about }) as Fields;
  const typed = computed(() =>
    Object.fromEntries(Object.entries(fields).filter(([name, text]) => text !== empty[name])),
  );
  // Where the workspace cannot be read or written, the form still works as one without a draft.
  const save = (): Promise<unknown> => call('chain.saveDraft', { form, fields: typed.value }).catch(() => undefined);

  const untouched = typed.value;
  void call('chain.draft', { form }).then(
    (stored) => {
      const wasTypedMeanwhile = typed.value !== untouched;
      if (Object.entries(about).every(([name, text]) => stored[name] === text))
        Object.assign(fields, stored, typed.value);
      watch(typed, save, { immediate: wasTypedMeanwhile });
    },
    () => undefined,
  );

  return { fields, clear: () => void Object.assign(fields, empty) };
}
