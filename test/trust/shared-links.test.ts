import { expect, it } from 'vitest';
import { generateKey } from '../support/signers';
import { educationChain, type EducationChain } from '../support/trust-chain';

const CHANGES: [name: string, change: (chain: EducationChain) => unknown, outcome: string][] = [
  ['nothing', () => undefined, 'valid'],
  ['a revocation', ({ root, ministry }) => root.revoke(ministry), 'ACCREDITATION_REVOKED'],
  ['a changed key', ({ root }) => (root.key.jwk = generateKey('ES256').jwk), 'ACCREDITATION_INVALID'],
  ['an expiry', ({ registry }) => (registry.now = new Date(registry.now.getTime() + 1000)), 'ACCREDITATION_EXPIRED'],
];

it.each(CHANGES)("judges a TAO's link anew for its next issuer after %s", async (_name, change, expected) => {
  const chain = await educationChain();
  const { registry, ministry, student, verify } = chain;
  await ministry.refile((payload) => {
    payload.exp = registry.now.getTime() / 1000;
    payload.vc.expirationDate = registry.now.toISOString();
  });
  const another = await (await ministry.accredit('TI')).issue(student.did);
  expect((await verify(chain.diploma)).verdict).toBe('valid');

  change(chain);
  const { verdict, code } = await verify(another);
  expect(code ?? verdict).toBe(expected);
});
