import { randomUUID } from 'node:crypto';
import { signJws } from '../jws/sign';
import type { JsonObject } from '../records';
import type { JwsSigner } from '../signer';
import { secondsOf } from '../time';
import { CONTEXT_V1, TYPES } from '../vocabulary';

const HOUR = 3600;

export interface PresentationDraft {
  /** May be empty, as when asking EBSI for an access token. */
  credentials: (string | JsonObject)[];
  audience: string;
  nonce?: string;
  issuedAt: Date;
  /** `issuedAt` unless given. A little earlier allows for a verifier whose clock is behind. */
  validFrom?: Date;
  /** An hour after `issuedAt` unless given. */
  expiresAt?: Date;
  /** More members of the JOSE header. */
  header?: JsonObject;
}

export function createPresentation(signer: JwsSigner, draft: PresentationDraft): Promise<string> {
  const { credentials, audience, nonce, issuedAt, validFrom = issuedAt, expiresAt } = draft;
  const id = `urn:uuid:${randomUUID()}`;
  return signJws(
    signer,
    {
      iss: signer.did,
      sub: signer.did,
      aud: audience,
      jti: id,
      nonce,
      iat: secondsOf(issuedAt),
      nbf: secondsOf(validFrom),
      exp: expiresAt ? secondsOf(expiresAt) : secondsOf(issuedAt) + HOUR,
      vp: {
        '@context': [CONTEXT_V1],
        id,
        type: [TYPES.presentation],
        holder: signer.did,
        verifiableCredential: credentials,
      },
    },
    draft.header,
  );
}
