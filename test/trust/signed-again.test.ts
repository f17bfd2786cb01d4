import { beforeEach, expect, it } from 'vitest';
import { WHEN_ISSUED_POLICY } from '@shared/policy';
import { secondsOf } from '@trust/time';
import { generateKey, resigned, signerFor, type Edit } from '../support/signers';
import { DIPLOMA, educationChain, outcome, type EducationChain, type Party } from '../support/trust-chain';

const UNCONFIRMED = 'undetermined: accreditation ACCREDITATION_UNCONFIRMED?';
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

type Filing = [day: number, signer: Party['signer'], ...edits: Edit[]];

/** Gives the university's attribute this history, with each body on the ledger from its day on. */
async function file(...history: Filing[]) {
  const { registry, university } = chain;
  const original = university.accreditation;
  for (const revisions of registry.attributes.values())
    for (const revision of revisions) Object.assign(revision, { filedAt: secondsOf(university.days(-100)) });
  registry.attributes.get(university.attributeId)!.splice(1);
  for (const [day, signer, ...edits] of history) {
    const body = await resigned(signer, original, (payload, header) => {
      header.kid = signer.kid;
      for (const edit of edits) edit(payload, header);
    });
    registry.file(university.attributeId, body);
    Object.assign(registry.latest(university.attributeId), { filedAt: secondsOf(university.days(day)) });
  }
}

const verdict = async () => outcome(await chain.verify(chain.diploma, { policy: WHEN_ISSUED_POLICY }));

/** The last body is a genuine one that ended long ago, so that today's only fault is the expiry. */
const verdictAfter = (...history: Filing[]) =>
  file(...history, [-2, chain.ministry.signer, term(-90, -60)]).then(verdict);

// The diploma is ten days old, and each accreditation has expired since.
const voided = (...edits: Edit[]): Filing => [-50, voidedKeyOf(chain.ministry), term(-50, -1), ...edits];

/** Signed on day -5, for a term that began on day `from`. */
const signedAgain = (from: number, ...edits: Edit[]): Filing => [
  -5,
  chain.ministry.signer,
  term(from, -1),
  (payload) => {
    payload.iat = secondsOf(chain.root.days(-5));
    payload.vc.issued = chain.root.days(-5).toISOString();
  },
  ...edits,
];

it("keeps a diploma whose issuer's term was signed again after its key was voided", async () => {
  expect(await verdictAfter(voided(), signedAgain(-50))).toBe('valid');
});

it('does not keep it if nobody has signed that again', async () => {
  expect(await verdictAfter(voided(), [-5, voidedKeyOf(chain.ministry), term(-50, -1)])).toBe(FORGED);
});

it('lets no issuer stretch its term by filing the genuine one again', async () => {
  expect(await verdictAfter(voided())).toBe(FORGED);
});

it('cannot tell whether a term was made up if only a later one was signed since, even with the same end', async () => {
  expect(await verdictAfter(voided(), signedAgain(-5))).toBe(UNCONFIRMED);
});

const by =
  ({ did }: Party): Edit =>
  (payload) =>
    void (payload.iss = payload.vc.issuer = did);

it('lets no issuer vouch for a term of its own making', async () => {
  const { university } = chain;
  expect(await verdictAfter(voided(), [-5, university.signer, term(-50, -1), by(university)])).toBe(FORGED);
});

it("lets no other accreditor vouch for a body in the ministry's name", async () => {
  const other = await chain.root.accredit('TAO', [{ ...DIPLOMA, types: ['Badge'] }]);
  for (const revision of chain.registry.attributes.get(chain.university.attributeId)!) revision.tao = other.did;
  expect(await verdictAfter(voided(), [-5, other.signer, term(-50, -1), by(other)])).toBe(FORGED);
});

it('takes the types from what was signed again', async () => {
  const forBadges: Edit = ({ vc }) => void (vc.credentialSubject.accreditedFor[0].types = ['Badge']);
  expect(await verdictAfter(voided(), signedAgain(-50, forBadges))).toMatch(/^invalid/);
});

it('takes no accreditation for another attribute as its second signing', async () => {
  const misfiled: Edit = ({ vc }) => void (vc.credentialSubject.reservedAttributeId = 'ab'.repeat(32));
  expect(await verdictAfter(voided(), signedAgain(-50, misfiled))).toBe(UNCONFIRMED);
});

const citing =
  (attributeId: string, did = chain.ministry.did): Edit =>
  ({ vc }) =>
    void (vc.termsOfUse.id = chain.registry.references.attributeUrl(did, attributeId));

it('takes the parent from what was signed again', async () => {
  expect(await verdictAfter(voided(), signedAgain(-50, citing('ab'.repeat(32))))).toMatch(/^invalid/);
  expect(await verdictAfter(voided(citing('ab'.repeat(32))), signedAgain(-50))).toBe('valid');
});

it('lets no body that an issuer signed itself bridge the gap before its renewal', async () => {
  const { university, ministry } = chain;
  const own = [term(-50, 30), by(university), citing('ab'.repeat(32), university.did)];
  await file(
    [-100, ministry.signer, term(-100, -60)],
    [-50, university.signer, ...own],
    [-5, ministry.signer, term(-5, 100)],
  );
  expect(await verdict()).toMatch(/^invalid/);
});
