import type { Contract, ContractMethod, Scope } from '../contract';

const holdsSchema: ContractMethod['isVisible'] = async ({ schemaId, schema }, reader) => {
  const submitted: unknown = JSON.parse(Buffer.from(String(schema).slice(2), 'hex').toString('utf8'));
  return JSON.stringify(await reader.schema(String(schemaId))) === JSON.stringify(submitted);
};

function methods(scope: Scope): ContractMethod[] {
  return [
    { abi: 'insertSchema(bytes schemaId, bytes schema, bytes metadata)', scopes: [scope], isVisible: holdsSchema },
    { abi: 'updateSchema(bytes schemaId, bytes schema, bytes metadata)', scopes: [scope], isVisible: holdsSchema },
    { abi: 'updateMetadata(bytes32 schemaRevisionId, bytes metadata)', scopes: [scope] },
  ];
}

const reverts: Contract['reverts'] = [
  [/^schema already registered/i, 'This schema is registered already.'],
  [/^schema not registered/i, 'This schema is not registered.'],
  [/^Revision (already )?exist/, 'The registry holds these very bytes already.'],
  [/^Metadata exists/, 'The registry holds this very metadata already; it must differ from all that was stored.'],
];

export const contracts: Contract[] = [
  {
    service: 'schemasRegistry',
    version: 'v3',
    reverts,
    methods: [
      ...methods('tsr_write'),
      { abi: 'updateMetadata(bytes schemaId, bytes32 schemaRevisionId, bytes metadata)', scopes: ['tsr_write'] },
    ],
  },
  { service: 'schemasRegistry', version: 'v2', reverts, methods: methods('siop') },
];
