import type { Caller } from '@renderer/api';
import { review } from '@renderer/review';

/** Collects what is ready, and shows each review that follows until the user declines one or nothing is left. */
export async function follow(call: Caller, id: string): Promise<void> {
  for (;;) {
    const { review: next } = await call('issuance.advance', { id });
    if (!next || !(await review(next))) return;
  }
}
