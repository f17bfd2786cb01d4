import { beforeEach, describe, expect, it } from 'vitest';
import { auditAttribute } from '@trust/audit/audit-attribute';
import { createCheckContext } from '@trust/checks/context';
import { createSupportOfficeAttestation } from '@trust/create/accreditation';
import { createVerifierState } from '@trust/verifier';
import { resigned, signerFor } from '../support/signers';
import { educationChain, ledgerKeys, outcome, Party, type EducationChain } from '../support/trust-chain';

let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain()));

const REFUSED = 'invalid: accreditation ROOT_UNTRUSTED';
const UNPROVEN = 'undetermined: accreditation ROOT_UNTRUSTED?';

const verdict = async (token = chain.diploma) => outcome(await chain.verify(token));

function listOfficeKey({ did }: Party) {
  const relationships = ['authentication', 'assertionMethod', 'capabilityInvocation'] as const;
  chain.registry.keys
    .get(did)!
    .push({ id: `${did}#office`, jwk: ledgerKeys.office.jwk, relationships: [...relationships] });
}

const officeKeyOf = ({ did }: Party) => ({ ...signerFor(did, ledgerKeys.office), kid: `${did}#office` });

/** Files the root's authorisation again, in the name of someone else. */
function authoriseBy(party: Party, signer = party.signer) {
  return chain.root.refile((payload, header) => {
    payload.iss = payload.vc.issuer = party.did;
    payload.vc.termsOfUse.id = party.accreditationUrl;
    Object.assign(header, { kid: signer.kid, alg: signer.alg });
  }, signer);
}

async function fileSelfAttestation(party: Party, signer = party.signer) {
  const { references } = chain.registry;
  const term = { issuedAt: party.days(-200), expiresAt: party.days(2000) };
  const token = await createSupportOfficeAttestation(signer, {
    references,
    ...term,
    reservedAttributeId: party.attributeId,
  });
  chain.registry.file(party.attributeId, token);
}

async function auditRules({ did, attributeId }: Party) {
  const context = createCheckContext(createVerifierState(chain.registry), { now: chain.registry.now });
  const value = { ...chain.registry.latest(attributeId), did, attributeId };
  const { findings } = await auditAttribute(context, { state: 'found', value, source: 'mirror', obtainedAt: '' });
  return findings.map(({ rule }) => rule);
}

describe("whoever only lists the Support Office's public key", () => {
  it('cannot renew itself as a root, even after giving up its own control key', async () => {
    listOfficeKey(chain.root);
    await authoriseBy(chain.root);
    expect(await verdict()).toBe(REFUSED);
    chain.registry.keys.get(chain.root.did)!.shift();
    expect(await verdict()).toBe(REFUSED);
  });

  it('cannot authorise a root as a bare DID or as an issuer', async () => {
    const stranger = Object.assign(new Party(chain.registry), { attributeId: 'ab'.repeat(32) });
    const issuer = await chain.ministry.accredit('TI');
    await fileSelfAttestation(issuer);
    for (const accomplice of [stranger, issuer]) {
      listOfficeKey(accomplice);
      chain.registry.keys.get(accomplice.did)!.shift();
      await authoriseBy(accomplice);
      expect(await verdict()).toBe(REFUSED);
    }
  });

  it('is not believed as another root that files a self-attestation', async () => {
    const other = await chain.office.accredit('RootTAO');
    listOfficeKey(other);
    await authoriseBy(other);
    expect(await verdict()).toBe(REFUSED);
    await fileSelfAttestation(other);
    expect(await verdict()).toBe(UNPROVEN);
    expect(await verdict(chain.root.accreditation)).toBe(UNPROVEN);
  });

  describe('and leaves the control of its DID to that key', () => {
    async function pose(other: Party) {
      listOfficeKey(other);
      await fileSelfAttestation(other);
      chain.registry.keys.get(other.did)!.shift();
      await authoriseBy(other);
    }

    it('is given away by the authorisation that it once filed', async () => {
      const other = await chain.office.accredit('RootTAO');
      await pose(other);
      for (const token of [chain.diploma, chain.root.accreditation, other.accreditation])
        expect(await verdict(token)).toBe(UNPROVEN);
      expect(await auditRules(other)).not.toEqual([]);
    });

    it('is not believed while its history cannot be read', async () => {
      await pose(await chain.office.accredit('RootTAO'));
      chain.registry.down = /^revisions/;
      expect(await verdict()).toBe('undetermined: accreditation REGISTRY_UNAVAILABLE?');
    });

    it('is not believed where the profile names another office, though it never filed anything else', async () => {
      const other = new Party(chain.registry);
      other.attributeId = chain.registry.reserve(other.did, 'RootTAO', other.did);
      chain.registry.network.supportOffice = chain.office.did;
      await pose(other);
      expect(await verdict()).toBe(UNPROVEN);
    });
  });

  it('cannot attest under a self-attestation that grants more', async () => {
    const { root, registry, student } = chain;
    listOfficeKey(root);
    await fileSelfAttestation(root);
    const diploma = { schemaId: registry.references.schemaUrl([...registry.schemas.keys()][4]!), types: ['Diploma'] };
    await root.refile(({ vc }) => vc.credentialSubject.accreditedFor.push(diploma), root.signer);
    registry.keys.get(root.did)!.shift();
    expect(await verdict(await root.issue(student.did))).toBe(UNPROVEN);
  });

  it('does not pass the audit where roots are pinned, as the office itself does', async () => {
    const other = await chain.office.accredit('RootTAO');
    listOfficeKey(other);
    await fileSelfAttestation(other);
    chain.registry.network.pinnedRoots.push(chain.root.did);
    expect(await auditRules(other)).toContain('untrusted-root');
    expect(await auditRules(chain.office)).toEqual([]);
  });
});

it('keeps its own attribute sound where roots are pinned, and makes no token valid', async () => {
  const { office, root, student, registry, verifier } = chain;
  registry.network.pinnedRoots.push(root.did);
  expect((await verifier.chainOf(office.did, office.attributeId, { now: registry.now })).verdict).toBe('valid');
  for (const token of [office.accreditation, root.accreditation]) expect(await verdict(token)).toBe(REFUSED);
  expect(await verdict(await office.issue(student.did, { types: [] }))).toContain('ROOT_UNTRUSTED');
});

describe('an office whose DID has other control keys too', () => {
  beforeEach(() => {
    listOfficeKey(chain.office);
    chain.registry.keys.get(chain.office.did)![0]!.jwk = ledgerKeys.other.jwk;
  });

  it('is undetermined while its key has signed nothing', async () => {
    expect(await verdict()).toBe(UNPROVEN);
  });

  it("is proven by its key's signature on the authorisation", async () => {
    await authoriseBy(chain.office, officeKeyOf(chain.office));
    expect(await verdict()).toBe('valid');
  });

  it("is proven by its key's signature on the self-attestation", async () => {
    await fileSelfAttestation(chain.office, officeKeyOf(chain.office));
    expect(await verdict()).toBe('valid');
  });

  it('is believed where the profile names it', async () => {
    chain.registry.network.supportOffice = chain.office.did;
    expect(await verdict()).toBe('valid');
  });
});

describe('the type of a status list', () => {
  const MISSING = 'invalid: accreditation ACCREDITATION_MISSING';

  it.each([
    ['in its subject', ({ vc }: any) => (vc.credentialSubject.degree = 'Master of Science')],
    ['beside its subject', ({ vc }: any) => (vc.degree = 'Master of Science')],
    ['in a second subject', ({ vc }: any) => (vc.credentialSubject = [vc.credentialSubject, { degree: 'MSc' }])],
    ["as its subject's type", ({ vc }: any) => (vc.credentialSubject.type = 'Diploma')],
  ])('carries no claim %s past the chain', async (_where, edit) => {
    const { university, ministry } = chain;
    const { token } = await university.publishList();
    ministry.revoke(university);
    const smuggling = await resigned(university.signer, token, (payload) => {
      delete payload.vc.credentialSchema;
      edit(payload);
    });
    expect(await verdict(smuggling)).toContain(MISSING);
  });

  it('lets nobody present a list as a credential', async () => {
    const { token } = await chain.university.publishList();
    expect(await verdict(token)).toBe('valid');
    const { credentials } = await chain.verify(await chain.present([token]));
    expect(outcome(credentials![0]!)).toBe(MISSING);
  });
});
