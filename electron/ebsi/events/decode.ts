import { AbiCoder, EventFragment, ParamType } from 'ethers/abi';
import { keccak256 } from 'ethers/crypto';
import type { EventKind, LedgerEvent } from '@shared/ledger-events';
import { bareId } from '@trust/records';

type Args = LedgerEvent['args'];
export type Decoded = Pick<LedgerEvent, 'kind' | 'did' | 'item' | 'name' | 'args'>;

const KEY = 'string vMethodId, bytes publicKey, bool isSecp256k1';
const PERIOD = 'uint256 notBefore, uint256 notAfter';
const REVISION = 'string did, bytes32 indexed attributeId, bytes32 indexed revisionId, uint8 issuerType';
const COUNTS = 'string did, uint256 attributeVersionCount, uint256 attributesCount';
const SCHEMA = 'bytes schema, bytes32 schemaRevisionId, bytes metadata, bytes32 metadataId';

/** Of every generation. Core's `AttributeRevoked` only repeats a revision's event. */
const SIGNATURES: Record<EventKind, string[]> = {
  attribute: [
    `AddAttributeRevision(${REVISION})`,
    `AddAtrributeRevision(${REVISION})`,
    `AddAttributeRevision(${REVISION}, string taoDid, string rootTaoDid, address indexed author)`,
    `AddIssuerAttribute(bytes32 indexed didHash, bytes32 indexed attributeId, ${COUNTS})`,
    `UpdateIssuerAttribute(bytes32 indexed didHash, bytes32 indexed revisionId, bytes32 indexed previousId, bytes32 attributeId, ${COUNTS})`,
  ],
  proxy: [
    ...['Add', 'Update', 'Remove'].map((verb) => `${verb}IssuerProxy(string did, bytes32 indexed proxyId)`),
    'UpdateIssuerProxy(string did, bytes32 indexed oldProxyId, bytes32 indexed proxyId)',
  ],
  did: [
    `DidDocumentInserted(string did, string baseDocument, ${KEY}, ${PERIOD})`,
    'BaseDocumentUpdated(string did, string baseDocument)',
    'ControllerAdded(string did, string controller)',
    'ControllerRevoked(string did, string controller)',
    `VerificationMethodAdded(string did, ${KEY})`,
    `VerificationRelationshipAdded(string did, string name, string vMethodId, ${PERIOD})`,
    'VerificationMethodRevoked(string did, string vMethodId, uint256 notAfter)',
    'VerificationMethodExpired(string did, string vMethodId, uint256 notAfter)',
    `VerificationMethodRolled(string did, ${KEY}, ${PERIOD}, string oldVMethodId, uint256 duration)`,
  ],
  schema: ['Inserted', 'Updated'].flatMap((verb) => [
    `Schema${verb}(bytes indexed idHash, bytes schemaId, ${SCHEMA})`,
    `Schema${verb}(bytes indexed idHash, ${SCHEMA})`,
    // As the legacy ABI declares it. The contract emits the form above.
    `Schema${verb}(bytes indexed idHash, bytes schema, bytes metadata)`,
  ]),
  policies: ['Inserted', 'Deleted'].flatMap((verb) => [
    `UserAttribute${verb}(address user, string attribute)`,
    `UserAttribute${verb}(address user, string attribute, address targetContract)`,
  ]),
};

const EVENTS = new Map(
  Object.entries(SIGNATURES).flatMap(([kind, signatures]) =>
    signatures.map((signature) => {
      const { name, inputs, topicHash } = EventFragment.from(signature);
      const [indexed, plain] = [inputs.filter((input) => input.indexed), inputs.filter((input) => !input.indexed)];
      return [topicHash, { kind: kind as EventKind, name, indexed, plain }] as const;
    }),
  ),
);

const BYTES = ParamType.from('bytes');

export const TOPICS = [...EVENTS.keys()];

const LEFT_OUT = new Set(['metadata', 'didHash']);

/** What the legacy registry logs in place of a schema's id. */
export const schemaIdHash = (id: string): string => keccak256(id);

function eventsOf(kind: EventKind, name: string, { did: given = '', ...args }: Args): Decoded[] {
  const did = String(given);
  switch (kind) {
    case 'attribute': {
      const { attributeId, revisionId = attributeId, ...rest } = args;
      const named = { ...rest, revisionId: bareId(String(revisionId)) };
      return [{ kind, did, item: bareId(String(attributeId)), name: 'AddAttributeRevision', args: named }];
    }
    case 'proxy': {
      const { proxyId, oldProxyId = proxyId } = args;
      const event = { kind, did, item: String(proxyId), name, args };
      // On Core an update gives the proxy another id.
      return oldProxyId === proxyId
        ? [event]
        : [{ ...event, item: String(oldProxyId), name: 'RemoveIssuerProxy' }, event];
    }
    case 'did': {
      const account =
        args.isSecp256k1 && `0x${keccak256(`0x${String(args.publicKey).slice(2).slice(-128)}`).slice(-40)}`;
      return [{ kind, did, item: '', name, args: account ? { ...args, account } : args }];
    }
    case 'schema':
      return [{ kind, did, item: String(args.schemaId ?? args.idHash), name, args }];
    case 'policies':
      return [{ kind, did, item: String(args.user).toLowerCase(), name, args }];
  }
}

function valuesIn(types: ParamType[], data: string): unknown[] | undefined {
  try {
    return AbiCoder.defaultAbiCoder()
      .decode(types, Buffer.from(data.slice(2), 'hex'))
      .toArray();
  } catch {
    return undefined;
  }
}

/** Undefined unless it is one of the registries' logs, whole. */
export function decodeLog([topic = '', ...topics]: string[], data: string): Decoded[] | undefined {
  const event = EVENTS.get(topic);
  if (event?.indexed.length !== topics.length) return undefined;
  const args: Args = {};
  event.indexed.forEach(({ name, type }, index) => {
    if (!LEFT_OUT.has(name)) args[name] = type === 'address' ? `0x${topics[index]?.slice(-40)}` : String(topics[index]);
  });
  // A contract takes any bytes for a string, and one that is not UTF-8 must not stop the reading for good.
  const types = event.plain.map((input) => (input.type === 'string' ? BYTES : input));
  const values = valuesIn(types, data);
  if (!values) return undefined;
  event.plain.forEach(({ name, type }, index) => {
    const value = values[index] as string | bigint | boolean;
    if (type === 'string' || name === 'schema') args[name] = Buffer.from(String(value).slice(2), 'hex').toString();
    else if (!LEFT_OUT.has(name)) args[name] = typeof value === 'bigint' ? Number(value) : value;
  });
  return eventsOf(event.kind, event.name, args);
}
