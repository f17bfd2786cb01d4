import type { Endpoint, Service } from '@shared/network';
import { sha256 } from '@trust/sha256';
import { coreAttributeId } from '../attribute-ids';
import type { Arguments, ContractCall } from '../contracts/contract';
import type { AttributeRef, Intent, IntentKind, Intents, OutputReference, OwnTime } from '../intents';
import { ISSUER_TYPES } from '../replies';
import {
  bareId,
  documentKey,
  group,
  id,
  nested,
  number,
  oneOf,
  optional,
  period,
  plain,
  stampedHashes,
  text,
  type Field,
  type Fields,
} from './fields';

type Planned = Intents<OutputReference>;

interface Mapping<Value> {
  service: Service;
  method: string;
  fields: Fields<Value>;
  /** Arguments that follow from the kind alone, and tell it from others of the same method. */
  fixed?: Arguments;
}

const methodOf =
  (service: Service) =>
  <Value>(method: string, fields: Fields<Value>, fixed?: Arguments): Mapping<Value> => ({
    service,
    method,
    fields,
    fixed,
  });

const issuers = methodOf('issuersRegistry');
const dids = methodOf('didRegistry');
const schemas = methodOf('schemasRegistry');
const timestamps = methodOf('timestamp');
const cases = methodOf('trackAndTrace');

const NO_PARENT = `0x${'0'.repeat(64)}`;

const did = plain<string>('did');
const role = oneOf<Planned['reserveAttribute']['role']>('issuerType', ISSUER_TYPES);
const parent = group<AttributeRef>({ did: plain('taoDid'), attributeId: bareId('attributeIdTao') });

/** A root names itself as its TAO, and no attribute. `callOf` fills its DID in. */
const parentIfAny: Field<AttributeRef | undefined> = {
  write: (value) => (value ? parent.write(value) : { taoDid: '', attributeIdTao: NO_PARENT }),
  read: (args) => (args.attributeIdTao === NO_PARENT ? undefined : parent.read(args)),
};

const filing = { did, token: text<string>('attributeData'), role, parent };
const keyId = plain<string>('vMethodId');
const schema = { schemaId: id<string>('schemaId'), schema: text<string>('schema'), metadata: text<string>('metadata') };
const version = { hashes: stampedHashes, info: text<string>('versionInfo') };
const inVersion = { recordId: id<string>('recordId'), version: number<number>('versionId') };
const algorithm: Fields<Planned['addHashAlgorithm']> = {
  bits: number('outputLength'),
  ianaName: plain('ianaName'),
  oid: plain('oid'),
  active: oneOf('status', [undefined, true, false]),
  multihash: plain('multiHash'),
};
const caseId = id<string>('documentHash');
const permission = oneOf<Planned['grantAccess']['permission']>('permission', ['delegate', 'write', 'creator']);
const time = optional('timestamp', group<OwnTime>({ seconds: number('timestamp'), proof: id('timestampProof') }));

const MAPPINGS: { [Kind in IntentKind]: Mapping<Planned[Kind]> } = {
  revokeAttribute: issuers(
    'setAttributeMetadata',
    { did, attributeId: bareId('revisionId'), parent },
    { issuerType: ISSUER_TYPES.indexOf('Revoked') },
  ),
  reserveAttribute: issuers('setAttributeMetadata', { did, salt: bareId('revisionId'), role, parent: parentIfAny }),
  reopenAttribute: issuers('setAttributeMetadata', {
    did,
    attributeId: bareId('revisionId'),
    role,
    parent: parentIfAny,
  }),
  fileAttribute: issuers('setAttributeData', { did, attributeId: bareId('attributeId'), token: text('attributeData') }),
  fileFirstAttribute: issuers('insertIssuer', filing),
  fileFurtherAttribute: issuers('updateIssuer', {
    ...filing,
    replacesRevision: optional('prevAttributeHash', bareId('prevAttributeHash')),
  }),

  addProxy: issuers('addIssuerProxy', { did, data: plain('proxyData') }),
  updateProxy: issuers('updateIssuerProxy', { did, proxyId: id('proxyId'), data: plain('proxyData') }),
  removeProxy: issuers('removeIssuerProxy', { did, proxyId: id('proxyId') }),

  registerDid: dids('insertDidDocument', { did, document: plain('baseDocument'), key: documentKey, period }),
  updateDocument: dids('updateBaseDocument', { did, document: plain('baseDocument') }),
  addController: dids('addController', { did, controller: plain('controller') }),
  removeController: dids('revokeController', { did, controller: plain('controller') }),
  addKey: dids('addVerificationMethod', { did, key: documentKey }),
  allowKey: dids('addVerificationRelationship', { did, keyId, purpose: plain('name'), period }),
  revokeKey: dids('revokeVerificationMethod', { did, keyId, notAfter: number('notAfter') }),
  expireKey: dids('expireVerificationMethod', { did, keyId, notAfter: number('notAfter') }),
  rollKey: dids('rollVerificationMethod', {
    did,
    key: documentKey,
    period,
    oldKeyId: plain('oldVMethodId'),
    duration: number('duration'),
  }),

  registerSchema: schemas('insertSchema', schema),
  reviseSchema: schemas('updateSchema', schema),

  timestamp: timestamps('timestampHashes', { hashes: stampedHashes }),
  startRecord: timestamps('timestampRecordHashes', version),
  addVersion: timestamps('timestampRecordVersionHashes', { recordId: id('recordId'), ...version }),
  addVersionAfter: timestamps('timestampVersionHashes', { heldHash: plain('versionHash'), ...version }),
  addToVersion: timestamps('appendRecordVersionHashes', {
    recordId: id('recordId'),
    version: number('versionId'),
    ...version,
  }),
  annotateVersion: timestamps('insertRecordVersionInfo', { ...inVersion, info: version.info }),
  detachHash: timestamps('detachRecordVersionHash', { ...inVersion, hash: plain('hashValue') }),
  addOwner: timestamps('insertRecordOwner', { recordId: id('recordId'), owner: plain('ownerId'), period }),
  removeOwner: timestamps('revokeRecordOwner', { recordId: id('recordId'), owner: plain('ownerId') }),
  addHashAlgorithm: timestamps('insertHashAlgorithm', algorithm),
  changeHashAlgorithm: timestamps('updateHashAlgorithm', { id: number('hashAlgorithmId'), ...algorithm }),

  allowCreator: cases('authoriseDid', {
    by: plain('senderDid'),
    did: plain('authorisedDid'),
    allowed: plain('whiteList'),
  }),
  openCase: cases('createDocument', {
    caseId,
    metadata: plain('documentMetadata'),
    creator: plain('didEbsiCreator'),
    time,
  }),
  removeCase: cases('removeDocument', { caseId }),
  grantAccess: cases('grantAccess', {
    caseId,
    by: group({ bytes: plain('grantedByAccount'), type: number('grantedByAccType') }),
    subject: group({ bytes: plain('subjectAccount'), type: number('subjectAccType') }),
    permission,
  }),
  revokeAccess: cases('revokeAccess', {
    caseId,
    by: plain('revokedByAccount'),
    subject: plain('subjectAccount'),
    permission,
  }),
  addEvent: cases('writeEvent', {
    event: nested(
      'eventParams',
      group({
        caseId,
        reference: plain('externalHash'),
        sender: plain('sender'),
        origin: plain('origin'),
        metadata: plain('metadata'),
      }),
    ),
    time,
  }),
};

export const INTENT_KINDS = Object.keys(MAPPINGS) as IntentKind[];

const fieldOf = (kind: IntentKind): Field<object> => group(MAPPINGS[kind].fields as Fields<object>);

export const functionOf = (kind: IntentKind): Pick<ContractCall, 'service' | 'method'> => MAPPINGS[kind];

/** The same on every generation, and the form in which a job stores a write. */
export function callOf(intent: Intent<OutputReference>): ContractCall {
  const { kind } = intent;
  const { service, method, fixed } = MAPPINGS[kind];
  const args = { ...fieldOf(kind).write(intent), ...fixed };
  if (args.taoDid === '') args.taoDid = args.did ?? '';
  return { service, method, args, kind };
}

function kindOf({ service, method, args }: ContractCall): IntentKind | undefined {
  return INTENT_KINDS.find((kind) => {
    const known = MAPPINGS[kind];
    const fits = Object.entries(known.fixed ?? {}).every(([name, value]) => args[name] === value);
    return known.service === service && known.method === method && fits;
  });
}

/**
 * Of a call whose outputs are filled in. Undefined for one that only serves another, such as a commitment. The first
 * release stored no kind, so what it reopened reads as reserved, with the id as the salt.
 */
export function intentOf(call: ContractCall): Intent | undefined {
  const kind = call.kind ?? kindOf(call);
  return kind && ({ kind, ...fieldOf(kind).read(call.args) } as Intent);
}

/** The id of the attribute that `reserveAttribute` makes. */
export const attributeIdOf = ({ versions }: Pick<Endpoint, 'versions'>, holder: string, salt: string): string =>
  versions.issuersRegistry === 'core' ? coreAttributeId(holder, salt) : salt;

/** The id that a proxy gets when it is added, and on an update too unless `proxyUpdateKeepsId`. */
export const proxyIdOfData = (data: string): string => `0x${sha256(data)}`;
