import type { CheckContext } from '../checks/context';
import type { OutsideRequest } from '../evidence';

export interface Revocation {
  /** In seconds. */
  since: number;
  /** RFC 5280, 5.3.1. */
  reason?: number;
}

/** What a certificate's issuer has signed about it. Times are in seconds. */
export interface CertStatus {
  thisUpdate: number;
  nextUpdate?: number;
  revocation?: Revocation;
}

/** A place that a certificate names, at which to ask whether it was revoked. */
export interface RevocationSource {
  what: string;
  request: OutsideRequest;
  /** Given the body in base64. A text says why the answer proves nothing. It throws for one that cannot be parsed. */
  read(answer: { body: string }, context: CheckContext): CertStatus | string;
}
