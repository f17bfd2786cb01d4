import { says, type Findings, type Words } from '../checks/findings';
import { ALGORITHMS } from '../keys/public-key';
import type { JsonObject, PublicJwk } from '../records';

/** A signature and the bytes that it covers, whatever the format. */
export interface Proof {
  alg: unknown;
  kid: unknown;
  kidField: string;
  /** For a compact JWS, its signing input as text. */
  data: Uint8Array | string;
  signature: Uint8Array;
  /** Why no key can have made this signature. */
  malformed?: Words;
  /** A JWS's protected header. */
  header?: JsonObject;
  /** For a JWS in JSON, the whole of it. */
  json?: string;
  /** The result for each key that was tried. */
  tried: Map<string, boolean>;
}

/** The `signature` and `key` checks. */
export interface CheckedProof {
  findings: Findings;
  /** The key that signed, if both pass. */
  key?: PublicJwk;
}

export const WITHOUT_KEY = "The signature could not be checked without the signer's key.";

/** Whether a key could verify this at all. If not, the `signature` check says why. */
export function checkForm(findings: Findings, { alg, malformed }: Proof): boolean {
  if (typeof alg !== 'string' || /^(none|HS\d+|)$/i.test(alg)) {
    const message = says`The algorithm is ${{ found: alg }}, which proves nothing about who made the token.`;
    findings.fail('signature', 'ALGORITHM_REFUSED', message, 'header.alg');
  } else if (malformed) findings.fail('signature', 'SIGNATURE_MALFORMED', malformed);
  else if (!ALGORITHMS.has(alg))
    findings.unsupported('signature', 'ALGORITHM_UNSUPPORTED', 'The algorithm', alg, 'header.alg');
  else return true;
  return false;
}
