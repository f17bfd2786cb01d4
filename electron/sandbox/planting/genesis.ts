import { referencesOf } from '@ebsi/references';
import { DAY_MS } from '@shared/time';
import { createSupportOfficeAttestation } from '@trust/create/accreditation';
import { addressOf } from '@trust/keys/address';
import type { JsonObject } from '@trust/records';
import { CORE_SCHEMA_IDS, SCHEMA_IDS } from '@trust/schemas/ids';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';
import type { Sandbox } from '../sandbox';
import { supportOfficeOf } from './organisation';
import { plant } from './plant';

const YEAR_MS = 365 * DAY_MS;

const policyNames = (methodsByRegistry: Record<string, string[]>): string[] =>
  Object.entries(methodsByRegistry).flatMap(([registry, methods]) => methods.map((method) => `${registry}:${method}`));

const SCHEMA_METHODS = ['insertSchema', 'updateSchema', 'updateMetadata'];
const ALGORITHM_METHODS = ['insertHashAlgorithm', 'updateHashAlgorithm'];
const DID_METHODS = [
  'updateBaseDocument',
  'addController',
  'revokeController',
  'addVerificationMethod',
  'addVerificationRelationship',
  'revokeVerificationMethod',
  'expireVerificationMethod',
  'rollVerificationMethod',
];

const LEGACY_POLICIES = policyNames({
  TIR: ['setAttributeMetadata', 'insertIssuer', 'updateIssuer'],
  TSR: SCHEMA_METHODS,
  TS: ALGORITHM_METHODS,
  TNT: ['authoriseDid'],
  DID: DID_METHODS,
});

const CORE_POLICIES = policyNames({
  IssuersRegistry: ['setAttributeMetadata', 'updateIssuer'],
  SchemasRegistry: SCHEMA_METHODS,
  Timestamp: ALGORITHM_METHODS,
  DidRegistry: DID_METHODS,
});

const standardSchema = (id: string): JsonObject | undefined =>
  STANDARD_SCHEMAS.find((standard) => standard.id === id)?.schema;

const standIn = (id: string, standardId: string): { id: string; text: string } => ({
  id,
  text: JSON.stringify({ ...standardSchema(standardId), title: `Stand-in for ${id}` }),
});

const LEGACY_SCHEMAS = STANDARD_SCHEMAS.map(({ id, schema }) => ({ id, text: JSON.stringify(schema) }));

/** Core's attestation schema is the legacy one under its plain id. No package carries the next two. */
const CORE_SCHEMAS = [
  { id: CORE_SCHEMA_IDS.attestation, text: JSON.stringify(standardSchema(SCHEMA_IDS.attestation)) },
  standIn(CORE_SCHEMA_IDS.accreditation, SCHEMA_IDS.accreditation),
  standIn(CORE_SCHEMA_IDS.authorisation, SCHEMA_IDS.attestation),
  ...LEGACY_SCHEMAS.filter(({ id }) => id === SCHEMA_IDS.diploma),
];

/** Schemas that EBSI's CLI of 2023 cites and no package carries, each with the one that stands in for it. */
const SCHEMAS_OF_2023 = {
  [SCHEMA_IDS.attestation2022]: SCHEMA_IDS.attestation,
  // Its accreditations have no status entry, which every later accreditation schema demands.
  '0x0ae2557fafdc17a87b015b5087db42d846d32c0ffbf8492860e956f7a73d5681': SCHEMA_IDS.attestation,
  '0x4e94b5370f43581c19f6f51f043e00be528334f94769008c8013222dd257500b': SCHEMA_IDS.statusList,
};

/** The first RootTAO cannot come through the API, so a network is born with one: the Support Office. */
export async function ensureGenesis(sandbox: Sandbox): Promise<void> {
  const { policies } = sandbox.contracts;
  if (policies.operators.length > 0) return;
  const { organisation, attributeId } = supportOfficeOf(sandbox);
  const names = sandbox.isCore ? CORE_POLICIES : LEGACY_POLICIES;
  const { did } = organisation;
  const address = addressOf(organisation.secp256k1.publicJwk).toLowerCase();
  // Long enough either way that nothing below it predates or outlives it.
  const body = await createSupportOfficeAttestation(organisation, {
    references: referencesOf(sandbox),
    reservedAttributeId: organisation.attributeId(),
    issuedAt: new Date(Date.now() - 10 * YEAR_MS),
    expiresAt: new Date(Date.now() + 50 * YEAR_MS),
  });
  sandbox.storage.atomically(() => {
    for (const name of names) policies.define(name, `May call ${name.split(':')[1]}`);
    policies.operators.set(address, true);
    plant(sandbox, {
      at: sandbox.node.head.time,
      dids: [organisation.document],
      revisions: [{ did, attributeId, issuerType: 'RootTAO', tao: did, rootTao: did, body }],
      schemas: sandbox.isCore ? CORE_SCHEMAS : LEGACY_SCHEMAS,
      policies: [{ address, names }],
    });
  });
}

/** What the present settings need besides. They may change on a sandbox that has run. */
export function ensureFixtures({ contracts: { timestamps, schemas }, settings }: Sandbox): void {
  timestamps.algorithms.ensureStandard();
  if (!settings.quirks2023) return;
  for (const [id, standardId] of Object.entries(SCHEMAS_OF_2023)) {
    if (!schemas.schemas.has(id)) schemas.store(id, standIn(id, standardId).text);
  }
}
