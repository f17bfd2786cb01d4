import type { Context } from '../context';
import type { Action } from '../jobs/proposal';
import { keepEntry, type RowEntry } from './entries';
import { directory } from './store';

export const actions = {
  'directory.keep': (context: Context, { entries }: { entries: RowEntry[] }) => {
    directory(context).atOnce(() => entries.forEach((entry) => keepEntry(context, entry)));
    return Promise.resolve();
  },
} satisfies Record<string, Action>;
