import type { Caller } from '@renderer/api';
import type { Wording } from '@renderer/format/verdicts';
import { review } from '@renderer/review';
import type { ApplicationState } from '@shared/issuance';

export const STATES: Record<ApplicationState, Wording> = {
  waiting: { word: 'Waiting', tone: 'info' },
  received: { word: 'Your turn', tone: 'warn' },
  done: { word: 'Obtained', tone: 'good' },
  declined: { word: 'Declined', tone: 'bad' },
};

/** Collects what is ready, and shows each review that follows until the user declines one or nothing is left. */
export async function follow(call: Caller, id: string): Promise<void> {
  for (;;) {
    const { review: next } = await call('issuance.advance', { id });
    if (!next || !(await review(next))) return;
  }
}
