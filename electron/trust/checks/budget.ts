import { TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';

/** How much work one token, with all that it holds, may cause. */
export class Budget {
  #steps = 0;

  /** Throws `LIMIT_EXCEEDED` once it is used up. */
  spend(): void {
    if (++this.#steps <= LIMITS.stepsPerToken) return;
    throw new TrustdeskError('LIMIT_EXCEEDED', `Checking the token takes more than ${LIMITS.stepsPerToken} lookups.`);
  }
}
