import type { ErrorBody } from '@shared/errors/index';

/** A `TrustdeskError` on its way out of the thread, which starts sooner without the rest of the program. */
export class Refusal extends Error {
  constructor(readonly body: ErrorBody) {
    super(body.message);
  }
}
