import { refDebounced } from '@vueuse/core';
import { computed, reactive, type Ref } from 'vue';
import { useRouteText } from './use-route-query';

const TYPING_PAUSE_MS = 100;

export interface ListState<Choices = object> {
  /** What is in the filter's field. */
  text: string;
  /** The same, once the typing has paused, for an operation's input. */
  readonly search: string | undefined;
  /** The other filters. Each is empty while it leaves nothing out. */
  readonly choices: { [Name in keyof Choices]: Choices[Name] | '' };
  /** The key of the row whose details are open. */
  selected: string;
  readonly isFiltered: boolean;
  clear(): void;
  /** Opens a row, such as a new one, that the filter might leave out. */
  reveal(key: string): void;
}

/**
 * A list's filter and selection, kept in the address unless `useText` keeps them elsewhere.
 * Changing the filter drops the selection, which it may exclude.
 */
export function useList<Choices extends Record<string, string>>(
  selection: string,
  choiceNames: readonly (keyof Choices & string)[] = [],
  useText: (name: string) => Ref<string> = useRouteText,
): ListState<Choices> {
  const selected = useText(selection);

  function useFilter(name: string): Ref<string> {
    const filter = useText(name);
    return computed({
      get: () => filter.value,
      set(value) {
        filter.value = value;
        selected.value = '';
      },
    });
  }

  const text = useFilter('q');
  const settled = refDebounced(text, TYPING_PAUSE_MS);
  const choices = Object.fromEntries(choiceNames.map((name) => [name, useFilter(name)]));
  const filters = [text, ...Object.values(choices)];
  const clear = () => filters.forEach((filter) => (filter.value = ''));
  return reactive({
    text,
    search: computed(() => (text.value && settled.value.trim()) || undefined),
    choices: reactive(choices) as ListState['choices'],
    selected,
    isFiltered: computed(() => filters.some(({ value }) => value !== '')),
    clear,
    reveal(key: string) {
      clear();
      selected.value = key;
    },
  }) as ListState<Choices>;
}
