import { referencesOf } from '@ebsi/references';
import { DAY_MS } from '@shared/time';
import { createSupportOfficeAttestation } from '@trust/create/accreditation';
import { addressOf } from '@trust/keys/address';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';
import type { Sandbox } from '../sandbox';
import { Organisation, type Standing } from './organisation';
import { plant } from './plant';

const YEAR_MS = 365 * DAY_MS;

const POLICIES = Object.entries({
  TIR: ['setAttributeMetadata', 'insertIssuer', 'updateIssuer'],
  TSR: ['insertSchema', 'updateSchema', 'updateMetadata'],
  TS: ['insertHashAlgorithm', 'updateHashAlgorithm'],
  TNT: ['authoriseDid'],
  DID: [
    'updateBaseDocument',
    'addController',
    'revokeController',
    'addVerificationMethod',
    'addVerificationRelationship',
    'revokeVerificationMethod',
    'expireVerificationMethod',
    'rollVerificationMethod',
  ],
}).flatMap(([registry, methods]) => methods.map((method) => `${registry}:${method}`));

/** Schemas that EBSI's CLI of 2023 cites and no package carries, each with the one that stands in for it. */
const SCHEMAS_OF_2023 = {
  [SCHEMA_IDS.attestation2022]: SCHEMA_IDS.attestation,
  // Its accreditations have no status entry, which every later accreditation schema demands.
  '0x0ae2557fafdc17a87b015b5087db42d846d32c0ffbf8492860e956f7a73d5681': SCHEMA_IDS.attestation,
  '0x4e94b5370f43581c19f6f51f043e00be528334f94769008c8013222dd257500b': SCHEMA_IDS.statusList,
};

export function supportOfficeOf(seed: string): Standing {
  const organisation = new Organisation(`${seed}:support-office`);
  return { organisation, attributeId: organisation.attributeId(), rootTao: organisation.did };
}

/** The first RootTAO cannot come through the API, so a network is born with one: the Support Office. */
export async function ensureGenesis(sandbox: Sandbox): Promise<void> {
  const { policies } = sandbox.contracts;
  if (policies.operators.length > 0) return;
  const { organisation, attributeId } = supportOfficeOf(sandbox.seed);
  const { did } = organisation;
  const address = addressOf(organisation.secp256k1.publicJwk).toLowerCase();
  // Long enough either way that nothing below it predates or outlives it.
  const body = await createSupportOfficeAttestation(organisation, {
    references: referencesOf(sandbox),
    reservedAttributeId: attributeId,
    issuedAt: new Date(Date.now() - 10 * YEAR_MS),
    expiresAt: new Date(Date.now() + 50 * YEAR_MS),
  });
  sandbox.storage.atomically(() => {
    for (const name of POLICIES) policies.define(name, `May call ${name.split(':')[1]}`);
    policies.operators.set(address, true);
    plant(sandbox, {
      dids: [organisation.document],
      revisions: [{ did, attributeId, issuerType: 'RootTAO', tao: did, rootTao: did, body }],
      schemas: STANDARD_SCHEMAS.map(({ id, schema }) => ({ id, text: JSON.stringify(schema) })),
      policies: [{ address, names: POLICIES }],
    });
  });
}

/** What the present settings need besides. They may change on a sandbox that has run. */
export function ensureFixtures({ contracts: { timestamps, schemas }, settings }: Sandbox): void {
  timestamps.algorithms.ensureStandard();
  if (!settings.quirks2023) return;
  for (const [id, standIn] of Object.entries(SCHEMAS_OF_2023)) {
    const { schema } = STANDARD_SCHEMAS.find((standard) => standard.id === standIn) ?? {};
    if (!schemas.schemas.has(id)) schemas.store(id, JSON.stringify({ ...schema, title: `Stand-in for ${id}` }));
  }
}
