import { beforeEach, expect, it } from 'vitest';
import { WHEN_ISSUED_POLICY } from '@shared/policy';
import { secondsOf } from '@trust/time';
import { generateKey, resigned, signerFor, type Edit } from '../support/signers';
import { DIPLOMA, educationChain, outcome, type EducationChain, type Party } from '../support/trust-chain';

const FORGED = 'invalid: accreditation ACCREDITATION_INVALID';

let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain()));

/** The signer's DID document shows no such key, at any time: it was voided, or never there. */
const voidedKeyOf = ({ did }: Party) => signerFor(did, generateKey('ES256'));

const term =
  (from: number, until: number): Edit =>
  (payload) => {
    const [start, end] = [chain.root.days(from), chain.root.days(until)];
    Object.assign(payload, { iat: secondsOf(start), nbf: secondsOf(start), exp: secondsOf(end) });
    for (const name of ['issued', 'issuanceDate', 'validFrom']) payload.vc[name] = start.toISOString();
    for (const name of ['expirationDate', 'validUntil']) if (payload.vc[name]) payload.vc[name] = end.toISOString();
  };

/** Gives the university's attribute this history, with each body on the ledger from its day on. */
async function verdictAfter(...history: [day: number, signer: Party['signer'], ...edits: Edit[]][]) {
  const { registry, university, diploma } = chain;
  const original = university.accreditation;
  for (const revisions of registry.attributes.values())
    for (const revision of revisions) Object.assign(revision, { filedAt: secondsOf(university.days(-100)) });
  registry.attributes.get(university.attributeId)!.pop();
  // The last is a genuine one that ended long ago, so that today's only fault is the expiry.
  for (const [day, signer, ...edits] of [...history, [-2, chain.ministry.signer, term(-90, -60)] as const]) {
    const body = await resigned(signer, original, (payload, header) => {
      header.kid = signer.kid;
      for (const edit of edits) edit(payload, header);
    });
    registry.file(university.attributeId, body);
    Object.assign(registry.latest(university.attributeId), { filedAt: secondsOf(university.days(day)) });
  }
  return outcome(await chain.verify(diploma, { policy: WHEN_ISSUED_POLICY }));
}

// The diploma is ten days old, and each accreditation has expired since.
const voided = (...edits: Edit[]): Parameters<typeof verdictAfter>[0] => [
  -50,
  voidedKeyOf(chain.ministry),
  term(-50, -1),
  ...edits,
];

it("keeps a diploma whose issuer's accreditation was signed again after its key was voided", async () => {
  expect(await verdictAfter(voided(), [-5, chain.ministry.signer, term(-5, -1)])).toBe('valid');
});

it('does not keep it if nobody has signed that again', async () => {
  expect(await verdictAfter(voided(), [-5, voidedKeyOf(chain.ministry), term(-5, -1)])).toBe(FORGED);
});

it('lets no issuer vouch for a term of its own making', async () => {
  const byItself: Edit = (payload) => void (payload.iss = payload.vc.issuer = chain.university.did);
  expect(await verdictAfter(voided(), [-5, chain.university.signer, term(-5, -1), byItself])).toBe(FORGED);
});

it('cannot tell whether a term was made up, if only another was signed since', async () => {
  const renewed = await verdictAfter(voided(), [-5, chain.ministry.signer, term(-5, -3)]);
  expect(renewed).toBe('undetermined: accreditation ACCREDITATION_UNCONFIRMED?');
});

it("lets no other accreditor vouch for a body in the ministry's name", async () => {
  const other = await chain.root.accredit('TAO', [{ ...DIPLOMA, types: ['Badge'] }]);
  for (const revision of chain.registry.attributes.get(chain.university.attributeId)!) revision.tao = other.did;
  const byOther: Edit = (payload) => void (payload.iss = payload.vc.issuer = other.did);
  expect(await verdictAfter(voided(), [-5, other.signer, term(-5, -1), byOther])).toBe(FORGED);
});

it('lets no issuer stretch its term by filing the genuine one again', async () => {
  expect(await verdictAfter(voided())).toBe(FORGED);
});

it.each<[string, Edit]>([
  ['for other types', ({ vc }) => void (vc.credentialSubject.accreditedFor[0].types = ['Badge'])],
  ['for another attribute', ({ vc }) => void (vc.credentialSubject.reservedAttributeId = 'ab'.repeat(32))],
])('takes no genuine accreditation %s as its second signing', async (_, edit) => {
  expect(await verdictAfter(voided(), [-5, chain.ministry.signer, term(-5, -1), edit])).toBe(FORGED);
});
