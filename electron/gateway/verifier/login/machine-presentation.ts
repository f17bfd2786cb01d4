import { createHash, randomUUID } from 'node:crypto';
import jsonld from 'jsonld';
import { createPresentation } from '@trust/create/presentation';
import { BUNDLED_CONTEXTS } from '@trust/formats/linked-data/contexts';
import { encodeJsonPart } from '@trust/jws/sign';
import type { JsonObject } from '@trust/records';
import { isoOf, secondsOf } from '@trust/time';
import { CONTEXT_V1, TYPES } from '@trust/vocabulary';
import type { MachineIdentity } from './machine-identity';

const SUITE_CONTEXT = 'https://w3id.org/security/suites/jws-2020/v1';
const LIFE_SECONDS = 300;

export interface Occasion {
  audience: string;
  now: Date;
  /** For a context of the credential that does not come with Trustdesk. */
  fetchContext(url: string): Promise<unknown>;
}

async function canonicalHash(document: JsonObject, { fetchContext }: Occasion): Promise<Buffer> {
  const documentLoader = async (url: string) => ({
    documentUrl: url,
    document: BUNDLED_CONTEXTS.get(url) ?? (await fetchContext(url)),
  });
  return createHash('sha256')
    .update(await jsonld.canonize(document, { documentLoader, safe: true }))
    .digest();
}

async function linkedDataPresentation(
  { signer, credential }: MachineIdentity,
  occasion: Occasion,
): Promise<JsonObject> {
  const context = { '@context': [CONTEXT_V1, SUITE_CONTEXT] };
  const id = `urn:uuid:${randomUUID()}`;
  const presentation = {
    ...context,
    id,
    type: [TYPES.presentation],
    holder: signer.did,
    verifiableCredential: [credential],
  };
  const proof = {
    type: 'JsonWebSignature2020',
    created: isoOf(secondsOf(occasion.now)),
    expires: isoOf(secondsOf(occasion.now) + LIFE_SECONDS),
    domain: occasion.audience,
    challenge: randomUUID(),
    proofPurpose: 'authentication',
    verificationMethod: signer.kid,
  };
  const header = encodeJsonPart({ alg: signer.alg, b64: false, crit: ['b64'] });
  const hashes = [await canonicalHash({ ...context, ...proof }, occasion), await canonicalHash(presentation, occasion)];
  const signature = await signer.sign(Buffer.concat([Buffer.from(`${header}.`), ...hashes]));
  return { ...presentation, proof: { ...proof, jws: `${header}..${Buffer.from(signature).toString('base64url')}` } };
}

/** A JSON-LD proof cannot cover a JWT, so such a credential goes in a JWT presentation. */
export async function machinePresentation(identity: MachineIdentity, occasion: Occasion): Promise<string> {
  const { signer, credential } = identity;
  if (typeof credential !== 'string') return encodeJsonPart(await linkedDataPresentation(identity, occasion));
  const { audience, now } = occasion;
  const expiresAt = new Date(now.getTime() + LIFE_SECONDS * 1000);
  return createPresentation(signer, { credentials: [credential], audience, issuedAt: now, expiresAt });
}
