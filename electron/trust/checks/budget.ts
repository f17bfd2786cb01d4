import { LIMITS } from '../limits';
import { overLimit } from '../words';

/** How much work one token, with all that it holds, may cause. */
export class Budget {
  #steps = 0;

  /** Throws `LIMIT_EXCEEDED` once it is used up. */
  spend(): void {
    if (++this.#steps <= LIMITS.stepsPerToken) return;
    throw overLimit('Checking the token takes', LIMITS.stepsPerToken, 'lookups');
  }
}
