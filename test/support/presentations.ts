import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createHash, randomBytes } from 'node:crypto';
import secp256k1 from 'secp256k1';
import { PrivateKey } from '@keys/private-key';
import { createCredential, type CredentialDraft } from '@trust/create/credential';
import { createPresentation } from '@trust/create/presentation';
import { statusEntry } from '@trust/create/status-list';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import type { JwsSigner } from '@trust/signer';
import { inDays, type Accredited, type TestSandbox } from './sandbox';

export const AUDIENCE = 'https://employer.example';
type Algorithm = 'ES256' | 'ES256K';

export function newHolder(alg: Algorithm = 'ES256'): JwsSigner {
  if (alg === 'ES256') {
    const key = PrivateKey.generate(alg);
    const did = didKeyOf({ ...key.publicJwk });
    return { did, kid: didKeyUrl(did), alg, sign: async (data) => key.sign(data) };
  }
  // The native library, because a benchmark needs thousands.
  const secret = randomBytes(32);
  const point = Buffer.from(secp256k1.publicKeyCreate(secret, false));
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'));
  const did = didKeyOf({ kty: 'EC', crv: 'secp256k1', x: x!, y });
  const digest = (data: Uint8Array) => createHash('sha256').update(data).digest();
  return { did, kid: didKeyUrl(did), alg, sign: async (data) => secp256k1.ecdsaSign(digest(data), secret).signature };
}

export const presentationOf = (holder: JwsSigner, credentials: string[]) =>
  createPresentation(holder, { credentials, audience: AUDIENCE, issuedAt: inDays(-0.01), expiresAt: inDays(1) });

/** A root, a TAO and an issuer with a status list, and presentations of its diplomas, each by a holder of its own. */
export async function diplomaIssuer(
  sandbox: TestSandbox,
  {
    revoked = [] as number[],
    alg = 'ES256' as Algorithm,
    under = undefined as { root: Accredited; tao: Accredited } | undefined,
  } = {},
) {
  const chain = under ? { ...under, issuer: await sandbox.accredit(under.tao) } : await sandbox.chain();
  const { organisation, did, attributeId } = chain.issuer;
  const list = await sandbox.statusList(organisation, revoked);

  function credential(index: number, holder: JwsSigner, changes: Partial<CredentialDraft> = {}) {
    return createCredential(alg === 'ES256' ? organisation : organisation.es256k, {
      types: ['Diploma'],
      subject: { id: holder.did, degree: 'Master of Science' },
      schemaUrl: schemaUrl(sandbox, SCHEMA_IDS.diploma),
      accreditationUrl: attributeUrl(sandbox, did, attributeId),
      status: statusEntry(list, index),
      // No two were issued in the same second.
      issuedAt: new Date(inDays(-1).getTime() - index * 7000),
      expiresAt: inDays(100),
      ...changes,
    });
  }

  async function presentation(index: number, changes: Partial<CredentialDraft> = {}, holder = newHolder(alg)) {
    return presentationOf(holder, [await credential(index, holder, changes)]);
  }

  return {
    ...chain,
    credential,
    presentation,
    writeFile: (file: string, count: number) => writeTokens(file, count, presentation),
  };
}

export async function writeTokens(file: string, count: number, tokenAt: (index: number) => Promise<string>) {
  async function* lines() {
    for (let index = 0; index < count; index++) yield `${await tokenAt(index)}\n`;
  }
  await pipeline(lines, createWriteStream(file));
  return file;
}
