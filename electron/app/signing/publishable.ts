import { TrustdeskError } from '@shared/errors/index';
import { holdsPrivateKey } from '@trust/keys/private-material';

/** Stands before all that leaves this workspace under a signature: the arguments of a transaction, and a token. */
export function assertPublishable(what: string, value: unknown): void {
  if (!holdsPrivateKey(value)) return;
  throw new TrustdeskError('PRIVATE_KEY_IN_CONTENT', `${what} would publish a private key, so it was not signed.`);
}
