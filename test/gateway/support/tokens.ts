import { createHash, randomUUID, sign } from 'node:crypto';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { encodeJsonPart, signJws } from '@trust/jws/sign';
import type { JwsSigner } from '@trust/signer';
import { newKeyPair } from '../../support/key-pair';

const CONTEXT = ['https://www.w3.org/2018/credentials/v1'];

export const now = () => Math.floor(Date.now() / 1000);

/** A did:key as FIWARE's tools make it. */
export function newParty() {
  const { privateKey, publicKey } = newKeyPair('ec', { namedCurve: 'P-256' });
  const jwk = publicKey.export({ format: 'jwk' }) as any;
  const did = didKeyOf(jwk, 'plain');
  const signer: JwsSigner = {
    did,
    kid: didKeyUrl(did),
    alg: 'ES256',
    sign: async (data) => sign('sha256', data, { key: privateKey, dsaEncoding: 'ieee-p1363' }),
  };
  return { ...signer, jwk, privateKey };
}

export type Party = ReturnType<typeof newParty>;

/** A plain W3C credential, with no schema and no accreditation. */
export function credentialOf(
  issuer: JwsSigner,
  subject: object,
  { type = 'CustomerCredential' as string | string[], vc = {}, claims = {} } = {},
) {
  return signJws(issuer, {
    iss: issuer.did,
    nbf: now() - 3600,
    vc: {
      '@context': CONTEXT,
      id: `urn:uuid:${randomUUID()}`,
      type: ['VerifiableCredential', type].flat(),
      issuer: issuer.did,
      credentialSubject: subject,
      ...vc,
    },
    ...claims,
  });
}

export function presentationOf(holder: JwsSigner, credentials: unknown, claims: object = {}) {
  const vp = {
    '@context': CONTEXT,
    type: ['VerifiablePresentation'],
    holder: holder.did,
    verifiableCredential: [credentials].flat(),
  };
  return signJws(holder, { iss: holder.did, jti: randomUUID(), iat: now(), exp: now() + 600, vp, ...claims });
}

const digest = (text: string) => createHash('sha256').update(text).digest('base64url');

/** Every claim is disclosed. It ends in a tilde. */
export async function sdJwtOf(issuer: JwsSigner, holder: Party, claims: object, vct = 'CustomerCredential') {
  const disclosures = Object.entries(claims).map((entry) => encodeJsonPart([randomUUID(), ...entry]));
  const payload = {
    iss: issuer.did,
    vct,
    iat: now() - 60,
    cnf: { jwk: holder.jwk },
    _sd_alg: 'sha-256',
    _sd: disclosures.map(digest),
  };
  return [await signJws(issuer, payload, { typ: 'dc+sd-jwt' }), ...disclosures, ''].join('~');
}

export async function withKeyBinding(sdJwt: string, holder: JwsSigner, claims: object) {
  return (
    sdJwt +
    (await signJws(holder, { iat: now(), sd_hash: digest(sdJwt), ...claims }, { typ: 'kb+jwt', kid: undefined }))
  );
}

export const payloadOf = (jwt: string): any => JSON.parse(Buffer.from(jwt.split('.')[1]!, 'base64url').toString());
export const headerOf = (jwt: string): any => JSON.parse(Buffer.from(jwt.split('.')[0]!, 'base64url').toString());
