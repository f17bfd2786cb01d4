import type { Buffer } from 'node:buffer';
import type { OtherNetwork } from '../formats/opened';
import { decodeBase64url, type Jws } from '../jws/decode';
import { ALGORITHMS } from '../keys/public-key';
import type { PublicJwk } from '../records';
import { quoted } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { checkProof, type Proof, type Signer } from './check-proof';

/** The check of a compact JWS against its signer's keys. It remembers which keys it has tried. */
export function jwsProof(jws: Jws, signer: Signer) {
  let proof: Proof | undefined;
  return (inquiry: Inquiry, otherNetwork?: OtherNetwork): Promise<PublicJwk | undefined> => {
    // JAdES marks its signing time as critical.
    const understood = signer.did?.startsWith('did:elsi:') ? ['sigT'] : [];
    const { crit } = jws.header;
    if (crit !== undefined && !(Array.isArray(crit) && crit.every((name) => understood.includes(name)))) {
      const message = `The header marks ${quoted(crit)} as critical, and Trustdesk does not know what that asks of it.`;
      inquiry.fail('format', 'CLAIM_MALFORMED', message, 'header.crit');
    }
    return checkProof(inquiry, (proof ??= proofOf(jws)), signer, otherNetwork);
  };
}

export function proofOf({ header, signingInput, signature: text }: Jws): Proof {
  const signature = decodeBase64url(text);
  return {
    alg: header.alg,
    kid: header.kid,
    kidField: 'header.kid',
    data: signingInput,
    signature: signature ?? new Uint8Array(),
    malformed: explainSignature(header.alg, text, signature),
    header,
    tried: new Map(),
  };
}

export function explainSignature(alg: unknown, text: string, bytes: Buffer | undefined): string | undefined {
  if (text === '') return 'The signature is missing: the token is cut off after its payload.';
  const expected = typeof alg === 'string' ? ALGORITHMS.get(alg)?.signatureLength : undefined;
  if (/[^\w-]/.test(text)) return 'The signature is not base64url: it holds a character that does not belong there.';
  const length = Math.floor((text.length * 3) / 4);
  if (expected !== undefined && length !== expected) {
    const sizes = `The signature has ${length} bytes, and ${alg} has ${expected}`;
    if (length < expected) return `${sizes}: it is cut off.`;
    if (bytes && decodeBase64url(bytes.toString('latin1'))?.length === expected) {
      return `${sizes}: it was base64url-encoded twice.`;
    }
    return bytes?.[0] === 0x30 && bytes[1] === length - 2
      ? `${sizes}: it is in DER, which JOSE does not use.`
      : `${sizes}.`;
  }
  return bytes ? undefined : 'The signature is not complete base64url: its end is cut off or was changed.';
}
