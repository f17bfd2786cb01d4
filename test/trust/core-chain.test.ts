import { AbiCoder, sha256 } from 'ethers';
import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { coreRevisionId } from '@ebsi/attribute-ids';
import { attributeUrl, locate, schemaUrl } from '@ebsi/references';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import { CORE_SCHEMA_IDS } from '@trust/schemas/ids';
import { educationChain, outcome, statusOf, type EducationChain, type Party } from '../support/trust-chain';

let chain: EducationChain;
beforeEach(async () => void (chain = await educationChain({ versions: CORE_VERSIONS })));

const verdict = async (token = chain.diploma) => outcome(await chain.verify(token));

/** As the real roots do: a self-issued accreditation that cites nothing and has no status entry. */
function signItself(root: Party) {
  return root
    .refile(({ vc, ...payload }, header) => {
      delete vc.termsOfUse;
      delete vc.credentialStatus;
      vc.type = [
        'VerifiableCredential',
        'VerifiableAttestation',
        'VerifiableAccreditation',
        'VerifiableAccreditationToAttest',
      ];
      vc.credentialSubject.accreditedFor = [];
      vc.issuer = payload.sub;
      header.kid = root.signer.kid;
    }, root.signer)
    .then(() => root.refile((payload) => (payload.iss = root.did), root.signer));
}

describe('a chain on Core', () => {
  it('is valid by ids that are derived from salts, and needs no policies registry', async () => {
    expect(await verdict()).toBe('valid');
    expect(await verdict(chain.university.accreditation)).toBe('valid');
    expect(await verdict(chain.root.accreditation)).toBe('valid');
    expect(chain.registry.asked.filter((question) => question.startsWith('policies'))).toEqual([]);
  });

  it('ends at a root that signed its own accreditation, unless another is pinned', async () => {
    await signItself(chain.root);
    expect(await verdict()).toBe('valid');
    expect(await verdict(chain.root.accreditation)).toBe('valid');
    chain.registry.network.pinnedRoots.push(chain.office.did);
    chain.registry.now = chain.root.days(1);
    expect(await verdict()).toBe('invalid: accreditation ROOT_UNTRUSTED');
  });

  it('refuses a TAO that signs its own accreditation', async () => {
    await signItself(chain.ministry);
    expect(await verdict()).toContain('invalid: accreditation ACCREDITATION_MISFILED');
  });

  it("refuses a root's own accreditation once its attribute is revoked", async () => {
    await signItself(chain.root);
    const token = chain.root.accreditation;
    chain.office.revoke(chain.root);
    expect(await verdict(token)).toContain('ACCREDITATION_REVOKED');
  });

  it('follows the recorded parent where an accreditation cites nothing', async () => {
    await chain.university.refile(({ vc }) => delete vc.termsOfUse);
    expect(await verdict()).toBe('valid');
    chain.root.revoke(chain.ministry);
    expect(await verdict()).toContain('invalid: accreditation ACCREDITATION_REVOKED');
  });

  it('falls with its recorded parent, though it cites a live one', async () => {
    const { root, ministry, university } = chain;
    const first = { ...ministry } as Party;
    await root.accredit('TAO', undefined, ministry);
    await university.refile(({ vc }) => (vc.termsOfUse.id = ministry.accreditationUrl));
    expect(await verdict()).toBe('valid');
    root.revoke(first);
    expect(await verdict()).toBe('invalid: accreditation ACCREDITATION_REVOKED');
  });

  it('is undetermined while a parent cannot be read', async () => {
    chain.registry.down = new RegExp(chain.ministry.attributeId);
    expect(await verdict()).toBe('undetermined: accreditation REGISTRY_UNAVAILABLE?');
  });

  it('refuses an accreditation whose salt makes another attribute, and takes the id in place of the salt', async () => {
    const { university } = chain;
    const state = (id: string) =>
      university.refile(({ vc }) => {
        vc.credentialSubject.reservedAttributeId = id;
        delete vc.credentialStatus;
      });
    await state('ab'.repeat(32));
    expect(await verdict()).toBe('invalid: accreditation ACCREDITATION_MISFILED');
    await state(university.attributeId);
    expect(await verdict()).toBe('valid');
  });

  it("does without EBSI's schema for an accreditation, but not for an attestation", async () => {
    for (const id of Object.values(CORE_SCHEMA_IDS)) chain.registry.schemas.delete(id);
    expect(await verdict()).toBe('valid');
    expect(statusOf(await chain.verify(chain.university.accreditation), 'schema')).toBe('skipped');
    const schemaUrl = chain.registry.references.schemaUrl(CORE_SCHEMA_IDS.attestation);
    expect(await verdict(await chain.root.issue(chain.student.did, { schemaUrl }))).toBe(
      'invalid: schema SCHEMA_NOT_FOUND',
    );
  });
});

it("derives ids as Solidity's abi.encode does", () => {
  const bytes32 = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => Buffer.from(bytes).toString('hex'));
  fc.assert(
    fc.property(
      fc.string({ maxLength: 80 }),
      bytes32,
      fc.nat(),
      fc.uint8Array({ maxLength: 100 }),
      (did, id, n, data) => {
        const encoded = AbiCoder.defaultAbiCoder().encode(
          ['string', 'bytes32', 'uint256', 'bytes'],
          [did, `0x${id}`, n, data],
        );
        expect(`0x${coreRevisionId(did, id, n, data)}`).toBe(sha256(encoded));
      },
    ),
  );
});

describe('a reference', () => {
  const DID = 'did:ebsi:zmaEptEHQRAmkJnFV6ki3io';
  const ID = '0d'.repeat(32);
  const PATH = `/issuers/${DID}/attributes/${ID}`;
  const pilot = {
    name: 'core-pilot',
    baseUrl: 'ebsi:pilot',
    versions: CORE_VERSIONS,
    nodes: ['https://api-pilot.ebsi.one.example'],
  };
  const preprod = {
    baseUrl: 'ebsi:preprod',
    versions: CORE_VERSIONS,
    nodes: ['https://api-preprod.ebsi.one.example'],
    otherNetworks: [pilot],
  };
  const legacy = { baseUrl: 'https://api-pilot.ebsi.eu', versions: CURRENT_VERSIONS };

  it.each([
    [`ebsi:preprod:issuers-registry:${PATH}`, preprod, 'here'],
    [`ebsi:preprod:issuers-registry:/issuers/${DID}/attributes/0x${ID}`, preprod, 'here'],
    [`https://api-preprod.ebsi.one.example/v1/issuers-registry${PATH}`, preprod, 'here'],
    [`https://of-no-list.example/v1/issuers-registry${PATH}`, preprod, 'here'],
    [`https://api-pilot.ebsi.one.example/v1/issuers-registry${PATH}`, preprod, 'other-network'],
    [`ebsi:pilot:issuers-registry:${PATH}`, preprod, 'other-network'],
    [`ebsi:issuers-registry:${PATH}`, preprod, 'other-network'],
    [`https://api-pilot.ebsi.eu/trusted-issuers-registry/v5${PATH}`, preprod, 'other-network'],
    [`ebsi:pilot:trusted-issuers-registry:${PATH}`, legacy, 'here'],
    [`ebsi:pilot:issuers-registry:${PATH}`, legacy, 'other-network'],
    [`https://api-pilot.ebsi.eu/v1/issuers-registry${PATH}`, legacy, 'other-network'],
  ])('%s is placed', (reference, network, place) => {
    expect(locate(reference, network)).toMatchObject({ place, resource: { kind: 'attribute', did: DID, id: ID } });
  });

  it('that we write for an environment names no host', () => {
    expect(attributeUrl(preprod, DID, ID)).toBe(`ebsi:preprod:issuers-registry:${PATH}`);
    const production = { ...preprod, baseUrl: 'ebsi:prod' };
    const url = schemaUrl(production, CORE_SCHEMA_IDS.attestation);
    expect(url).toBe('ebsi:schemas-registry:/schemas/zH74MKkYTbQ6ZfTxufi6A3Aw8giS4piGm8dpgxFmkJjmu');
    expect(locate(url, production)).toEqual({
      place: 'here',
      resource: { kind: 'schema', id: CORE_SCHEMA_IDS.attestation },
    });
  });
});
