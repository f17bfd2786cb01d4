import { bytesOfHex } from '@trust/records';
import { POLICY_CHECK_ERRORS, type Contract, type ContractMethod, type Scope } from '../contract';

const holdsSchema: ContractMethod['isVisible'] = async ({ schemaId, schema }, reader) => {
  const submitted: unknown = JSON.parse(bytesOfHex(String(schema)).toString('utf8'));
  return JSON.stringify(await reader.schema(String(schemaId))) === JSON.stringify(submitted);
};

const METADATA = 'updateMetadata(bytes schemaId, bytes32 schemaRevisionId, bytes metadata)';
const OLDER_METADATA = 'updateMetadata(bytes32 schemaRevisionId, bytes metadata)';

function methods(scope: Scope, ...metadata: string[]): ContractMethod[] {
  return [
    { abi: 'insertSchema(bytes schemaId, bytes schema, bytes metadata)', scopes: [scope], isVisible: holdsSchema },
    { abi: 'updateSchema(bytes schemaId, bytes schema, bytes metadata)', scopes: [scope], isVisible: holdsSchema },
    ...metadata.map((abi) => ({ abi, scopes: [scope] })),
  ];
}

const errors = {
  ...POLICY_CHECK_ERRORS,
  'SchemaIdEmpty()': "The schema's id is empty.",
  'SchemaRevisionIdEmpty()': "The revision's id is empty.",
  'RevisionEmpty()': 'The schema is empty.',
  'MetadataEmpty()': "The schema's metadata is empty.",
  'SchemaAlreadyRegistered()': 'This schema is registered already.',
  'SchemaNotFound()': 'This schema is not registered.',
  'RevisionNotFound()': 'The schema has no such revision.',
};

const reverts: Contract['reverts'] = [
  [/^schema already registered/i, errors['SchemaAlreadyRegistered()']],
  [/^schema not registered/i, errors['SchemaNotFound()']],
  [/^Revision (already )?exist/, 'The registry holds these very bytes already.'],
  [/^Metadata exists/, 'The registry holds this very metadata already; it must differ from all that was stored.'],
];

export const contracts: Contract[] = [
  { service: 'schemasRegistry', version: 'core', errors, methods: methods('schemas-registry:write', METADATA) },
  { service: 'schemasRegistry', version: 'v3', reverts, methods: methods('tsr_write', OLDER_METADATA, METADATA) },
  { service: 'schemasRegistry', version: 'v2', reverts, methods: methods('siop', OLDER_METADATA) },
];
