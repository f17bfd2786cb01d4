import { randomBytes } from 'node:crypto';
import { EventFragment } from 'ethers/abi';
import { keccak256 } from 'ethers/crypto';
import { encodeCall } from '@ebsi/contracts/codec';
import type { Arguments } from '@ebsi/contracts/contract';
import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { getOrMake } from '@shared/maps';
import { abiCoder, hexOf, sha256, ZERO_ADDRESS, ZERO_ID } from '../chain/call';
import type { Log } from '../chain/node';
import { quantity } from '../chain/signed-transaction';
import type { DidRecord } from '../contracts/did/record';
import { ISSUER_TYPES, type Revision } from '../contracts/issuers/store';
import { coreDidRegistry, coreIssuersRegistry, corePoliciesRegistry, coreSchemasRegistry } from '../core/registries';
import { didRegistry } from '../did/rules';
import { issuersRegistry } from '../issuers/rules';
import { policiesRegistry } from '../policies/rules';
import type { Registry } from '../rpc/rules';
import type { Sandbox } from '../sandbox';
import { schemasRegistry } from '../schemas/rules';

/** Keeps one block's logs well within what a client takes in one reply. */
const LOGS_PER_BLOCK = 250;
const FIRST_RELATIONSHIPS = ['authentication', 'capabilityInvocation'];

type Fields = Record<string, unknown>;

/** Takes the fields by name, and ignores those that this generation's event lacks. */
function encoderOf(signature: string): (fields: Fields) => Log {
  const { inputs, topicHash } = EventFragment.from(signature);
  const [indexed, plain] = [inputs.filter((input) => input.indexed), inputs.filter((input) => !input.indexed)];
  const topicOf = (type: string, value: string): string =>
    type === 'bytes' ? keccak256(value) : `0x${value.slice(2).padStart(64, '0')}`;
  return (fields) => ({
    topics: [topicHash, ...indexed.map(({ name, type }) => topicOf(type, String(fields[name])))],
    data: abiCoder.encode(
      plain,
      plain.map(({ name }) => fields[name]),
    ),
  });
}

/** The logs that transactions would have left of what is planted. Their sender is the zero address. */
export class PlantedLogs {
  readonly #logs = new Map<Registry['service'], Log[]>();
  readonly #encoders = new Map<string, (fields: Fields) => Log>();
  /** The writes to the issuers registry of v4, each of which is a transaction of its own. */
  readonly #calls: { input: string; logs: Log[] }[] = [];

  constructor(private readonly sandbox: Sandbox) {}

  did(did: string, { baseDocument, controllers, keys, relationships }: DidRecord): void {
    const emit = (name: string, fields: Fields): void =>
      this.#emit(this.sandbox.isCore ? coreDidRegistry : didRegistry, name, { did, ...fields });
    const [first] = keys;
    const given = relationships.filter(({ keyId, name }) => keyId === first?.id && FIRST_RELATIONSHIPS.includes(name));
    const founding = given.length === FIRST_RELATIONSHIPS.length ? first : undefined;
    // A registration always brings a controlling key. Where the record has none, it is one that was never valid.
    const { id, ...key } = founding ?? { id: '', publicKey: '0x', isSecp256k1: false };
    const period = (founding && given[0]) ?? { notBefore: 0, notAfter: 0 };
    emit('DidDocumentInserted', { ...period, ...key, vMethodId: id, baseDocument });
    for (const other of keys)
      if (other !== founding) emit('VerificationMethodAdded', { ...other, vMethodId: other.id });
    for (const held of relationships) {
      if (!founding || !given.includes(held)) emit('VerificationRelationshipAdded', { ...held, vMethodId: held.keyId });
    }
    for (const controller of controllers) if (controller !== did) emit('ControllerAdded', { controller });
    if (!controllers.includes(did)) emit('ControllerRevoked', { controller: did });
  }

  revision({ did, attributeId, id, issuerType, tao, rootTao, body }: Revision): void {
    const { versions } = this.sandbox;
    const chain = { taoDid: tao, rootTaoDid: rootTao, author: ZERO_ADDRESS };
    const fields = { did, attributeId, revisionId: id, issuerType: ISSUER_TYPES.indexOf(issuerType), ...chain };
    if (versions.issuersRegistry !== 'v4') return this.#emit(this.#issuers, 'AddAttributeRevision', fields);
    if (body && id !== sha256(body)) {
      // No call could store a body twice, so only a log can name this revision.
      const ids = { didHash: sha256(did), newAttrHash: id, previousAttrHash: id, firstAttrHash: attributeId };
      const told = { did, ...ids, attributeVersionCount: 0, attributesCount: 0 };
      const logs = [this.#logOf(issuersRegistry, 'UpdateIssuerAttribute', told)];
      return void this.#calls.push({ input: '0x', logs });
    }
    const method = body ? 'setAttributeData' : 'setAttributeMetadata';
    const args: Arguments = body
      ? { did, attributeId, attributeData: hexOf(body) }
      : { did, revisionId: attributeId, issuerType: fields.issuerType, taoDid: tao, attributeIdTao: ZERO_ID };
    this.#calls.push({ input: encodeCall(versions, { service: 'issuersRegistry', method, args }).data, logs: [] });
  }

  proxy(did: string, proxyId: string): void {
    this.#emit(this.#issuers, 'AddIssuerProxy', { did, proxyId });
  }

  schema(schemaId: string, text: string, isNew: boolean): void {
    const metadata = { metadata: hexOf('{}'), metadataId: sha256('{}') };
    const fields = { idHash: schemaId, schemaId, schema: hexOf(text), schemaRevisionId: sha256(text), ...metadata };
    const registry = this.sandbox.isCore ? coreSchemasRegistry : schemasRegistry;
    this.#emit(registry, isNew ? 'SchemaInserted' : 'SchemaUpdated', fields);
  }

  policies(user: string, before: string[], after: string[]): void {
    const registry = this.sandbox.isCore ? corePoliciesRegistry : policiesRegistry;
    for (const attribute of new Set([...before, ...after])) {
      if (before.includes(attribute) && after.includes(attribute)) continue;
      const name = after.includes(attribute) ? 'UserAttributeInserted' : 'UserAttributeDeleted';
      this.#emit(registry, name, { user, attribute, targetContract: ZERO_ADDRESS });
    }
  }

  /** Puts the logs so far into blocks of that time, in seconds. */
  mine(time: number): void {
    const { node, versions } = this.sandbox;
    const addBlock = (service: Registry['service'], input: string, logs: Log[]): void => {
      const ends = { from: ZERO_ADDRESS, to: sandboxContractAddress(service, versions[service]) };
      const unsigned = { gas: '0x0', gasPrice: '0x0', value: '0x0', input, v: '0x0', r: ZERO_ID, s: ZERO_ID };
      const own = { hash: hexOf(randomBytes(32)), nonce: 0, chainId: quantity(SANDBOX_CHAIN_ID) };
      node.addBlock({ time, transaction: { ...own, ...ends, ...unsigned }, logs });
    };
    for (const { input, logs } of this.#calls.splice(0)) addBlock('issuersRegistry', input, logs);
    for (const [service, logs] of this.#logs)
      while (logs.length > 0) addBlock(service, '0x', logs.splice(0, LOGS_PER_BLOCK));
  }

  get #issuers(): Registry {
    return this.sandbox.isCore ? coreIssuersRegistry : issuersRegistry;
  }

  #logOf({ events }: Registry, name: string, fields: Fields): Log {
    const signature = String(events.find((known) => known.startsWith(`${name}(`)));
    return getOrMake(this.#encoders, signature, () => encoderOf(signature))(fields);
  }

  #emit(registry: Registry, name: string, fields: Fields): void {
    getOrMake(this.#logs, registry.service, () => []).push(this.#logOf(registry, name, fields));
  }
}
