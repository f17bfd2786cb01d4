import { EventFragment } from 'ethers/abi';
import { keccak256 } from 'ethers/crypto';
import * as packed from 'micro-packed';
import { orNothing } from '@shared/errors/index';
import type { EventKind, LedgerEvent } from '@shared/ledger-events';
import { bareId, bytesOfHex } from '@trust/records';
import { sha256 } from '@trust/sha256';
import { contractOf } from '../contracts/catalogue';
import { decodeCall } from '../contracts/codec';
import { methodName } from '../contracts/contract';
import { ISSUER_TYPES } from '../replies';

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

// ethers builds its coders anew for each log, which made decoding a quarter of a first sync.
const SIZE = packed.apply(packed.U256BE, packed.coders.numberBigint);
const [WORD, BYTES] = [packed.bytes(32), packed.pointer(SIZE, packed.bytes(SIZE))];

const EVENTS = new Map(
  Object.entries(SIGNATURES).flatMap(([kind, signatures]) =>
    signatures.map((signature) => {
      const { name, inputs, topicHash } = EventFragment.from(signature);
      const [indexed, plain] = [inputs.filter((input) => input.indexed), inputs.filter((input) => !input.indexed)];
      const layout = packed.tuple(plain.map(({ type }) => (type === 'string' || type === 'bytes' ? BYTES : WORD)));
      return [topicHash, { kind: kind as EventKind, name, indexed, plain, layout }] as const;
    }),
  ),
);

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

function valueOf({ name, type }: { name: string; type: string }, bytes: Buffer): Args[string] {
  // A contract takes any bytes for a string, and one that is not UTF-8 must not stop the reading for good.
  if (type === 'string' || name === 'schema') return bytes.toString();
  const hex = `0x${bytes.toString('hex', type === 'address' ? 12 : 0)}`;
  if (type === 'bool') return Number(hex) !== 0;
  return type.startsWith('uint') ? Number(hex) : hex;
}

/** Undefined unless it is one of the registries' logs, whole. */
export function decodeLog([topic = '', ...topics]: string[], data: string): Decoded[] | undefined {
  const event = EVENTS.get(topic);
  if (event?.indexed.length !== topics.length) return undefined;
  const options = { allowUnreadBytes: true, allowMultipleReads: true };
  const values = orNothing(() => [...topics.map(bytesOfHex), ...event.layout.decode(bytesOfHex(data), options)]);
  if (!values) return undefined;
  const args: Args = {};
  [...event.indexed, ...event.plain].forEach((input, index) => {
    if (!LEFT_OUT.has(input.name)) args[input.name] = valueOf(input, Buffer.from(values[index] ?? []));
  });
  return eventsOf(event.kind, event.name, args);
}

// What the issuers registry leaves out of its logs, and only a transaction's input tells.

/** For v4, whose `setAttribute…` emit nothing. The contract chooses the id of a revision that has no body. */
export function revisionWrittenBy(input: string): Decoded | undefined {
  const call = decodeCall(contractOf('issuersRegistry', 'v4'), input);
  const name = call && methodName(call.method);
  if (!call || !name?.startsWith('setAttribute')) return undefined;
  const { did, revisionId, attributeId = revisionId, attributeData, issuerType } = call.args;
  const args: Decoded['args'] =
    typeof attributeData === 'string'
      ? { revisionId: sha256(bytesOfHex(attributeData)) }
      : { issuerType: String(ISSUER_TYPES[Number(issuerType)]) };
  return { kind: 'attribute', did: String(did), item: bareId(String(attributeId)), name, args };
}

/** The registry serves only what a proxy holds today. This text may hold the issuer's secrets. */
export function proxyDataIn(version: string, input: string): string | undefined {
  return decodeCall(contractOf('issuersRegistry', version), input)?.args.proxyData?.toString();
}
