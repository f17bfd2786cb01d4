import { z } from 'zod';
import { orNothing } from '@shared/errors/index';
import { thumbprintOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';
import { jwkOf } from '../contracts/did/record';
import { didRegistry } from '../did/rules';
import { policiesRegistry } from '../policies/rules';
import { RpcError } from '../problem';
import { requireSubject, type Params, type Registry, type Rule } from '../rpc/rules';
import { schemasRegistry } from '../schemas/rules';
import { timestampRegistry } from '../timestamp/rules';
import { timestampViews } from '../timestamp/views';

const LARGE_NUMBERS = ['notBefore', 'notAfter', 'duration'];

/** Core's API hands calldata to the contract as it is, so this refuses nothing. */
const Arguments = z
  .record(z.string(), z.unknown())
  .transform((args) =>
    Object.fromEntries(
      Object.entries(args).map(([name, value]) => [name, LARGE_NUMBERS.includes(name) ? Number(value) : value]),
    ),
  );

type Effect = Pick<Rule<never>, 'run' | 'check' | 'scopes'>;

const rulesOf = (effects: Record<string, Effect>): Record<string, Rule> =>
  Object.fromEntries(Object.entries(effects).map(([name, effect]) => [name, { params: Arguments, ...effect } as Rule]));

/** What the legacy contract's functions do, without the checks that its API made first. */
const effectsOf = ({ rules }: Registry): Record<string, Effect> =>
  Object.fromEntries(Object.entries(rules).flatMap(([name, { run, encodes }]) => (encodes ? [] : [[name, { run }]])));

function thumbprintIn({ did, publicKey, isSecp256k1 }: Params): string | undefined {
  return orNothing(() =>
    thumbprintOf(jwkOf(String(did), { publicKey: String(publicKey), isSecp256k1: isSecp256k1 === true }) as PublicJwk),
  );
}

function requireThumbprintAsId(args: Params): void {
  if (args.vMethodId !== thumbprintIn(args)) throw new RpcError('vMethodId must be the JWK thumbprint of publicKey');
}

function didRules(): Record<string, Rule> {
  const effects = effectsOf(didRegistry);
  const checked = (name: string, more: Partial<Effect>) => ({ [name]: { ...(effects[name] as Effect), ...more } });
  return rulesOf({
    ...effects,
    ...checked('addVerificationMethod', { check: requireThumbprintAsId }),
    ...checked('rollVerificationMethod', { check: requireThumbprintAsId }),
    ...checked('insertDidDocument', {
      scopes: ['did-registry:invite'],
      check(args: Params, grant) {
        requireSubject(String(args.did), grant);
        if (thumbprintIn(args) !== grant.jkt) throw new RpcError('publicKey is not the key of the access token');
      },
    }),
  });
}

type Assignment = { user: string; attributes: string[] };

const SCHEMA_FIELDS =
  'bytes indexed idHash, bytes schemaId, bytes schema, bytes32 schemaRevisionId, bytes metadata, bytes32 metadataId';
const CHAIN_FIELDS = 'string taoDid, string rootTaoDid';

export const coreDidRegistry: Registry = { ...didRegistry, scopes: ['did-registry:write'], rules: didRules() };

export const coreIssuersRegistry: Registry = {
  service: 'issuersRegistry',
  events: [
    `AddAttributeRevision(string did, bytes32 indexed attributeId, bytes32 indexed revisionId, uint8 issuerType, ${CHAIN_FIELDS}, address indexed author)`,
    `AttributeRevoked(string did, bytes32 indexed attributeId, ${CHAIN_FIELDS})`,
    'AddIssuerProxy(string did, bytes32 indexed proxyId)',
    'UpdateIssuerProxy(string did, bytes32 indexed oldProxyId, bytes32 indexed newProxyId)',
    'RemoveIssuerProxy(string did, bytes32 indexed proxyId)',
  ],
  scopes: ['issuers-registry:write', 'issuers-registry:invite'],
  rules: rulesOf({
    setAttributeMetadata: { run: ({ coreIssuers }, call, args) => coreIssuers.setAttributeMetadata(call, args) },
    setAttributeData: { run: ({ coreIssuers }, call, args) => coreIssuers.setAttributeData(call, args) },
    addIssuerProxy: { run: ({ coreIssuers }, call, args) => coreIssuers.addIssuerProxy(call, args) },
    updateIssuerProxy: { run: ({ coreIssuers }, call, args) => coreIssuers.updateIssuerProxy(call, args) },
    removeIssuerProxy: { run: ({ coreIssuers }, call, args) => coreIssuers.removeIssuerProxy(call, args) },
  }),
};

export const coreSchemasRegistry: Registry = {
  service: 'schemasRegistry',
  events: [
    `SchemaInserted(${SCHEMA_FIELDS})`,
    `SchemaUpdated(${SCHEMA_FIELDS})`,
    'MetadataUpdated(bytes indexed idHash, bytes schemaId, bytes32 schemaRevisionId, bytes metadata, bytes32 metadataId)',
  ],
  scopes: ['schemas-registry:write'],
  rules: rulesOf(effectsOf(schemasRegistry)),
};

export const corePoliciesRegistry: Registry = {
  service: 'policiesRegistry',
  events: ['Inserted', 'Deleted'].map(
    (verb) => `UserAttribute${verb}(address user, string attribute, address targetContract)`,
  ),
  views: policiesRegistry.views,
  scopes: ['policies-registry:write'],
  rules: rulesOf({
    ...effectsOf(policiesRegistry),
    insertUserAttributes: {
      run: ({ policies }, call, { user, attributes }: Assignment) =>
        policies.assign(call, user.toLowerCase(), attributes),
    },
    deleteUserAttributes: {
      run: ({ policies }, call, { user, attributes }: Assignment) =>
        policies.unassign(call, user.toLowerCase(), attributes),
    },
  }),
};

export const coreTimestampRegistry: Registry = {
  service: 'timestamp',
  events: [
    'TimestampHashesCommitted(address indexed committedBy, bytes32 indexed commitment, uint64 blockNumber)',
    'TimestampedHashes(bytes32[] timestampIds, uint256[] hashAlgorithmIds, bytes[] hashValues, bytes[] timestampData, uint64 commitBlockNumber)',
    'TimestampVersionHashes(bytes versionHash, bytes32[] timestampIds, bytes versionInfo)',
    'RecordedHashes(bytes32 indexed recordId, bytes32[] timestampIds, bytes32 versionInfoHash)',
    'RecordVersionInfo(bytes32 indexed recordId, bytes32 versionInfoHash, uint256 versionId)',
    'TimestampIdDetached(bytes32 timestampId)',
    'RecordOwnerAdded(string ownerId)',
    'OwnerIdRevoked(string ownerId)',
  ],
  views: timestampViews,
  scopes: ['timestamp:write'],
  rules: rulesOf({
    ...effectsOf(timestampRegistry),
    commitTimestampHashes: {
      run: ({ timestamps }, call, { commitment }: { commitment: string }) =>
        timestamps.commitments?.commit(call, commitment),
    },
  }),
};
