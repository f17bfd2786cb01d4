import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import type { TrustPolicy } from '@shared/policy';
import type { Report } from '@shared/report';
import { encodeJsonPart, signJws } from '@trust/jws/sign';
import { CONTEXT_V1 } from '@trust/vocabulary';
import { certify } from '../support/certificates';
import { breachesIn } from '../support/facts';
import { partsOf, resigned, signerFor } from '../support/signers';
import { educationChain } from '../support/trust-chain';
import { LINKED_DATA_SIGNERS } from './linked-data-signers';

const root = await certify('CN=Root', { authority: true });
const policy: TrustPolicy = {
  version: 1,
  name: 'fuzz',
  rules: [{ types: ['*'], require: [{ kind: 'any-issuer' }] }],
  trustAnchors: [root.pem],
};
const chain = await educationChain({ policy });

const odd = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom<unknown>(
    { toString: 1 },
    [{ toString: 1 }],
    { '...': {} },
    { _sd: [{ toString: 1 }] },
    '__proto__',
    'constructor',
    'toString',
    JSON.parse('{"__proto__":{"a":1}}'),
    '@graph',
    1e308,
    '\ud800',
  ),
);

function pathsIn(value: any, path: string[] = []): string[][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((name) => [[...path, name], ...pathsIn(value[name], [...path, name])]);
}

function put(target: any, path: string[], value: unknown): void {
  path.slice(0, -1).reduce((at, name) => at[name], target)[path.at(-1)!] = value;
}

async function judge(token: string): Promise<Report> {
  const report = await chain.verify(token);
  expect(JSON.stringify(report)).not.toContain('CHECK_FAILED_TO_RUN');
  expect(breachesIn(report)).toEqual([]);
  expect([Object.keys(Object.prototype), Object.keys(Object), Object.keys({}.toString)]).toEqual([[], [], []]);
  return report;
}

it('gives a verdict on whatever a well-signed SD-JWT holds', async () => {
  const { signer } = chain.university;
  const digest = (text: string) => createHash('sha256').update(text).digest('base64url');
  const [named, listed] = [encodeJsonPart(['s', 'name', { a: 1 }]), encodeJsonPart(['s', 2])];
  const status = { status_list: { idx: 1, uri: 'https://issuer.test/1' } };
  const claims = {
    iss: signer.did,
    vct: 'A',
    iat: 1,
    cnf: { jwk: chain.student.jwk },
    _sd_alg: 'sha-256',
    status,
    _sd: [digest(named)],
    list: [{ '...': digest(listed) }],
  };
  const jwt = await signJws(signer, claims, { typ: 'dc+sd-jwt' });
  const binding = await signJws(chain.student, { iat: 1, aud: 'a', nonce: 'n', sd_hash: 'h' }, { typ: 'kb+jwt' });
  const pathsOf = (token: string) => fc.constantFrom(...pathsIn(partsOf(token)).filter((path) => path.length > 1));
  await fc.assert(
    fc.asyncProperty(pathsOf(jwt), pathsOf(binding), odd, async (path, bindingPath, value) => {
      const changed = await resigned(signer, jwt, (payload, header) => put({ payload, header }, path, value));
      const rebound = await resigned(chain.student, binding, (payload, header) =>
        put({ payload, header }, bindingPath, value),
      );
      await judge([changed, named, listed, binding].join('~'));
      await judge([jwt, named, listed, rebound].join('~'));
    }),
  );
});

it.each(['eddsa-rdfc-2022', 'Ed25519Signature2018'])('finds every change to a value under %s', async (suite) => {
  const signer = await LINKED_DATA_SIGNERS[suite]!();
  const frame = { '@context': [CONTEXT_V1], id: 'urn:uuid:1', type: ['VerifiableCredential'], issuer: signer.did };
  const signed = await signer.issue({
    ...frame,
    issuanceDate: '2020-01-01T00:00:00Z',
    credentialSubject: { id: 'urn:x' },
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...pathsIn(signed)), odd, async (path, value) => {
      const copy = structuredClone(signed);
      put(copy, path, value);
      const { verdict } = await judge(JSON.stringify(copy));
      // Contexts are not signed, and an empty one changes nothing.
      if (path[0] !== '@context') expect(verdict).not.toBe('valid');
    }),
  );
});

it('accepts no damaged certificate', async () => {
  const own = await certify('CN=Shop, 2.5.4.97=VATFI-1', { by: root });
  const did = 'did:elsi:VATFI-1';
  const vc = { '@context': [CONTEXT_V1], type: ['VerifiableCredential'], issuer: did, credentialSubject: {} };
  const sign = (der: Buffer) => signJws(signerFor(did, own.key), { iss: did, vc }, { x5c: [der.toString('base64')] });
  const der = Buffer.from(own.base64, 'base64');
  expect((await judge(await sign(der))).verdict).toBe('valid');
  const signedPart = Buffer.from(own.certificate.publicKey.rawData);
  await fc.assert(
    fc.asyncProperty(fc.nat(der.length - 1), fc.integer({ min: 1, max: 255 }), async (at, mask) => {
      const damaged = Buffer.from(der);
      damaged[at]! ^= mask;
      const { verdict } = await judge(await sign(damaged));
      if (at >= 8 && at < der.indexOf(signedPart) + signedPart.length) expect(verdict).not.toBe('valid');
    }),
  );
});
