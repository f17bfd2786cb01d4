import { secondsOf } from '@trust/time';
import type { Context } from '../context';
import type { Action } from '../jobs/proposal';
import { packRecords } from './records';

export const actions = {
  'handover.pack': packRecords,
  'handover.now': async (context: Context) => secondsOf(context.now()),
} satisfies Record<string, Action>;
