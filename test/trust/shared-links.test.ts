import { expect, it } from 'vitest';
import { createCheckContext } from '@trust/checks/context';
import { judgeOnce } from '@trust/checks/memo';
import { found } from '@trust/evidence';
import { LIMITS } from '@trust/limits';
import { createVerifierState } from '@trust/verifier';
import { MemoryRegistry } from '../support/memory-registry';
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

it("counts each visit of a link towards a token's limit", async () => {
  const { office, root, ministry, student, present, verify } = await educationChain();
  let tao = ministry;
  for (let level = 0; level < 3; level++) {
    tao = await tao.accredit('TAO');
    await tao.refile(({ vc }) => (vc.termsOfUse = Array(LIMITS.referencesPerCredential).fill(vc.termsOfUse)));
  }
  office.revoke(root);
  const credentials = [];
  while (credentials.length * LIMITS.attributesVisited <= LIMITS.stepsPerToken)
    credentials.push(await (await tao.accredit('TI')).issue(student.did));

  expect((await verify(await present(credentials))).code).toBe('LIMIT_EXCEEDED');
  expect((await verify(await present(credentials.slice(0, 2)))).code).toBe('ACCREDITATION_REVOKED');
});

it('forgets results whose answers grow too large', async () => {
  const registry = new MemoryRegistry();
  const list = found('x'.repeat(40_000_000), { source: 'mirror', obtainedAt: registry.now.toISOString() });
  registry.statusList = async () => list;
  const verifier = createVerifierState(registry);
  const worked: string[] = [];
  for (const path of ['first', 'first', 'second', 'first']) {
    await judgeOnce(createCheckContext(verifier, { now: registry.now }), path, async ({ evidence }) => {
      await evidence.statusList({ did: '', proxyId: '', path });
      return worked.push(path);
    });
  }
  expect(worked).toEqual(['first', 'second', 'first']);
});
