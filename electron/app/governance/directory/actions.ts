import type { Context } from '@app/workspace/context';
import type { Action } from '@app/workspace/steps';
import { directory } from '@app/workspace/stores/directory';
import { keepEntry, type RowEntry } from './entries';

export const actions = {
  'directory.keep': async (context: Context, { entries }: { entries: RowEntry[] }) =>
    directory(context).atomically(() => entries.forEach((entry) => keepEntry(context, entry))),
} satisfies Record<string, Action>;
