import type { Buffer } from 'node:buffer';
import { Findings, says, type Words } from '../checks/findings';
import { decodeBase64url, NO_SIGNATURE, type Jws } from '../jws/decode';
import { ALGORITHMS } from '../keys/public-key';
import type { JsonObject } from '../records';
import type { Proof } from '../signatures/proof';
import { checkProof, type CheckProof } from './check-proof';
import type { Signer } from './key-set';

/** What JAdES marks as critical, and asks nothing of whoever checks the signature: times, places and descriptions. */
const JADES_HEADERS = ['sigT', 'iat', 'adoTst', 'sigPl', 'srCms', 'srAts', 'x5t#o', 'sigX5ts'];

/** The check of a JWS against its signer's keys. It remembers which keys it has tried. */
export function jwsProof(jws: Jws, signer: Signer): CheckProof {
  return checkOf(proofOf(jws), signer);
}

/** The same for any proof with a header. */
export function checkOf(proof: Proof, signer: Signer): CheckProof {
  return async (context, otherNetwork) => {
    const { findings, key } = await checkProof(context, proof, signer, otherNetwork);
    return { findings: findings.adopt(checkCritical(proof.header)), key };
  };
}

/** RFC 7515, 4.1.11. Whoever decodes the JWS has dealt with `b64`. */
export function checkCritical(header: JsonObject = {}): Findings {
  const findings = new Findings();
  const { crit } = header;
  if (crit === undefined) return findings;
  if (!Array.isArray(crit) || !crit.every((name) => typeof name === 'string' && Object.hasOwn(header, name))) {
    const message = says`The header's crit is ${{ found: crit }}, and not a list of its own fields.`;
    return findings.fail('format', 'CLAIM_MALFORMED', message, 'header.crit');
  }
  const unknown = crit.filter((name) => name !== 'b64' && !JADES_HEADERS.includes(name));
  if (unknown.length === 0) return findings;
  const message = says`The header marks ${{ found: unknown }} as critical, and Trustdesk does not know what that asks of it.`;
  return findings.unknown('format', 'FORMAT_UNSUPPORTED', message, 'header.crit');
}

export function proofOf({ header, signingInput, signature: text, json }: Jws): Proof {
  const signature = decodeBase64url(text);
  return {
    alg: header.alg,
    kid: header.kid,
    kidField: 'header.kid',
    data: signingInput,
    signature: signature ?? new Uint8Array(),
    malformed: explainSignature(header.alg, text, signature),
    header,
    json,
    tried: new Map(),
  };
}

export function explainSignature(alg: unknown, text: string, bytes: Buffer | undefined): Words | undefined {
  if (text === '') return NO_SIGNATURE;
  if (/[^\w-]/.test(text)) return 'The signature is not base64url: it holds a character that does not belong there.';
  const unread = bytes ? undefined : 'The signature is not complete base64url: its end is cut off or was changed.';
  return explainLength(alg, Math.floor((text.length * 3) / 4), bytes) ?? unread;
}

/** Why a signature of so many bytes cannot be one of this algorithm. */
export function explainLength(alg: unknown, length: number, bytes?: Buffer): Words | undefined {
  const expected = typeof alg === 'string' ? ALGORITHMS.get(alg)?.signatureLength : undefined;
  if (expected === undefined || length === expected) return undefined;
  const sizes = says`The signature has ${{ found: length }} bytes, and ${{ algorithm: alg }} has ${{ expected }}`;
  if (length < expected) return says`${sizes}: it is cut off.`;
  if (bytes && decodeBase64url(bytes.toString('latin1'))?.length === expected) {
    return says`${sizes}: it was base64url-encoded twice.`;
  }
  return bytes?.[0] === 0x30 && bytes[1] === length - 2
    ? says`${sizes}: it is in DER, and not two plain numbers.`
    : says`${sizes}.`;
}
