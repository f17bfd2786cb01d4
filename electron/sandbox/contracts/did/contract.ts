import { RELATIONSHIPS } from '@trust/records';
import { addressOfPoint, bytesOf, ensure, ensureOr, type Call } from '../../chain/call';
import { remove, type Collection, type Storage } from '../../state/storage';
import type { PoliciesContract } from '../policies';
import type { DidRecord, StoredKey } from './record';

const MAX_CONTROLLERS = 10;
const INVOCATION = 'capabilityInvocation';

interface KeyRef {
  did: string;
  vMethodId: string;
}
interface NewKey extends KeyRef {
  publicKey: string;
  isSecp256k1: boolean;
}
interface Period {
  notBefore: number;
  notAfter: number;
}

/** The DID Registry. The contract behind v4 checks less than that behind v5, and Core's checks most. */
export class DidContract {
  readonly records: Collection<DidRecord>;
  readonly #strict: boolean;
  readonly #core: boolean;

  constructor(
    storage: Storage,
    private readonly policies: PoliciesContract,
    version: 'v4' | 'v5' | 'core',
  ) {
    this.records = storage.collection('dids');
    this.#strict = version !== 'v4';
    this.#core = version === 'core';
  }

  /** Whether the address has a live `capabilityInvocation` key in the document of one of the DID's controllers. */
  checkController(did: string, address: string, time: number): boolean {
    const record = this.records.get(did);
    ensure(record, "did doesn't exist", 'DidDoesNotExist');
    return record.controllers.some((controller) => {
      const { keys = [], relationships = [] } = (controller === did ? record : this.records.get(controller)) ?? {};
      const keyIds = keys.filter((key) => key.address === address.toLowerCase()).map(({ id }) => id);
      return relationships.some(
        (held) => held.name === INVOCATION && keyIds.includes(held.keyId) && this.#controlsAt(held, time),
      );
    });
  }

  insertDidDocument(call: Call, args: NewKey & Period & { baseDocument: string }): void {
    const { did, baseDocument, vMethodId: keyId, notBefore, notAfter } = args;
    ensure(args.isSecp256k1, 'first publicKey must be for secp256k1', 'FirstPublicKeyMustBeSecp256k1');
    ensure(did, 'invalid did', 'InvalidDid');
    ensure(baseDocument, 'invalid baseDocument', 'InvalidBaseDocument');
    this.#requireKeyFields(args);
    this.#requireDates(args);
    ensureOr(!this.#core || notAfter > call.time, 'InvalidDates');
    ensure(!this.records.has(did), 'did already exists', 'DidAlreadyExists');
    const relationships = ['authentication', INVOCATION].map((name) => ({ name, keyId, notBefore, notAfter }));
    this.records.set(did, { baseDocument, controllers: [did], keys: [mappedKey(args)], relationships });
  }

  updateBaseDocument(call: Call, { did, baseDocument }: { did: string; baseDocument: string }): void {
    this.#change(call, did, 'updateBaseDocument', (record) => {
      ensure(baseDocument, 'invalid baseDocument', 'InvalidBaseDocument');
      record.baseDocument = baseDocument;
    });
  }

  addController(call: Call, { did, controller }: { did: string; controller: string }): void {
    this.#change(call, did, 'addController', ({ controllers }) => {
      ensure(this.records.has(controller), "controller doesn't exist", 'ControllerDoesNotExist');
      ensure(!controllers.includes(controller), 'it is already a controller', 'AlreadyAController');
      ensure(
        !this.#strict || controllers.length < MAX_CONTROLLERS,
        'max number of controllers',
        'MaxNumberOfControllers',
      );
      controllers.push(controller);
    });
  }

  revokeController(call: Call, { did, controller }: { did: string; controller: string }): void {
    this.#change(call, did, 'revokeController', ({ controllers }) => {
      ensure(remove(controllers, controller), 'controller not found', 'ControllerNotFound');
      ensureOr(!this.#core || controllers.length > 0, 'CannotRemoveLastController');
    });
  }

  addVerificationMethod(call: Call, args: NewKey): void {
    this.#change(call, args.did, 'addVerificationMethod', ({ keys }) => {
      this.#requireKeyFields(args);
      ensure(!keys.some(({ id }) => id === args.vMethodId), 'vMethodId already exists', 'VMethodIdAlreadyExists');
      const key = mappedKey(args);
      ensure(!this.#strict || !isInUse(keys, key), 'public key already in use', 'PublicKeyAlreadyInUse');
      keys.push(key);
    });
  }

  addVerificationRelationship(call: Call, args: KeyRef & Period & { name: string }): void {
    const { name, vMethodId: keyId, notBefore, notAfter } = args;
    this.#change(call, args.did, 'addVerificationRelationship', ({ keys, relationships }) => {
      ensure(name, 'invalid name', 'InvalidName');
      this.#requireDates(args);
      ensure(
        !this.#strict || RELATIONSHIPS.some((known) => known === name),
        'invalid verification method',
        'InvalidVerificationMethod',
      );
      const key = keys.find(({ id }) => id === keyId);
      ensure(key, "vMethodId doesn't exist", 'VMethodIdDoesNotExist');
      if (this.#core) {
        ensureOr(!key.revoked, 'VMethodIdAlreadyRevoked');
        ensureOr(name !== INVOCATION || key.isSecp256k1, 'CapabilityInvocationKeyMustBeSecp256k1');
      }
      ensure(
        !relationships.some((held) => held.name === name && held.keyId === keyId),
        `${name === INVOCATION ? name : 'relationship'} already exists`,
        name === INVOCATION ? 'CapabilityInvocationAlreadyExists' : 'RelationshipAlreadyExists',
      );
      relationships.push({ name, keyId, notBefore, notAfter });
    });
  }

  revokeVerificationMethod(call: Call, { did, vMethodId, notAfter }: KeyRef & { notAfter: number }): void {
    this.#change(call, did, 'revokeVerificationMethod', (record) => {
      ensure(notAfter <= call.time, 'invalid notAfter', 'InvalidNotAfter');
      this.#retire(this.#endKey(record, unrevokedKey(record, vMethodId), notAfter));
    });
  }

  expireVerificationMethod(call: Call, { did, vMethodId, notAfter }: KeyRef & { notAfter: number }): void {
    this.#change(call, did, 'expireVerificationMethod', (record) => {
      ensure(notAfter > call.time, 'invalid notAfter', 'InvalidNotAfter');
      const key = unrevokedKey(record, vMethodId);
      if (this.#core) requireEarlierEnd(record, key, notAfter);
      this.#endKey(record, key, notAfter);
    });
  }

  rollVerificationMethod(call: Call, args: NewKey & Period & { oldVMethodId: string; duration: number }): void {
    const { vMethodId: keyId, notBefore, notAfter } = args;
    this.#change(call, args.did, 'rollVerificationMethod', (record) => {
      this.#requireKeyFields(args);
      ensure(!record.keys.some(({ id }) => id === keyId), 'vMethodId already exists', 'VMethodIdAlreadyExists');
      const old = record.keys.find(({ id }) => id === args.oldVMethodId);
      ensure(old, "oldVMethodId doesn't exist", 'OldVMethodIdDoesNotExist');
      this.#requireDates(args);
      const inherited = record.relationships.filter((held) => held.keyId === old.id);
      const key = mappedKey(args);
      if (this.#core) {
        ensureOr(!old.revoked, 'VMethodIdAlreadyRevoked');
        ensureOr(notBefore <= call.time && call.time < notAfter, 'InvalidDates');
        requireEarlierEnd(record, old, notBefore + args.duration);
        this.#retire(old);
        ensureOr(!isInUse(record.keys, key), 'PublicKeyAlreadyInUse');
        ensureOr(
          key.isSecp256k1 || inherited.every(({ name }) => name !== INVOCATION),
          'CapabilityInvocationKeyMustBeSecp256k1',
        );
      } else if (this.#strict) {
        // v5 never maps the new key's address, so rolling the only controlling key locks its owner out.
        key.address = undefined;
      }
      this.#endKey(record, old, notBefore + args.duration);
      record.keys.push(key);
      record.relationships.push(...inherited.map(({ name }) => ({ name, keyId, notBefore, notAfter })));
    });
  }

  #controlsAt({ notBefore, notAfter }: Period, time: number): boolean {
    if (this.#core) return notBefore <= time && time <= notAfter;
    return !this.#strict || (notBefore < time && time < notAfter);
  }

  #retire(key: StoredKey): void {
    key.revoked = true;
    if (this.#core) key.address = undefined;
  }

  #endKey({ relationships }: DidRecord, key: StoredKey, notAfter: number): StoredKey {
    for (const relationship of relationships.filter(({ keyId }) => keyId === key.id)) {
      relationship.notAfter = notAfter;
      // At once, whatever the date.
      if (this.#strict && !this.#core && relationship.name === INVOCATION) key.address = undefined;
    }
    return key;
  }

  #change(call: Call, did: string, method: string, change: (record: DidRecord) => void): void {
    const record = this.records.get(did);
    ensure(record, "did doesn't exist", 'DidDoesNotExist');
    const policy = `${this.#core ? 'DidRegistry' : 'DID'}:${method}`;
    ensure(
      this.checkController(did, call.sender, call.time) || this.policies.checkPolicy(policy, call.sender),
      `not controller and not authorized for policy ${policy}`,
      'NotControllerNorAuthorisedForPolicy',
      policy,
    );
    change(record);
    this.records.set(did, record);
  }

  #requireKeyFields({ vMethodId, publicKey, isSecp256k1 }: NewKey): void {
    ensure(vMethodId, 'invalid vMethodId', 'InvalidVMethodId');
    ensure(publicKey !== '0x', 'invalid publicKey', 'InvalidPublicKey');
    if (!this.#core || !isSecp256k1) return;
    const point = bytesOf(publicKey);
    ensureOr(point.length === 64 || point.length === 65, 'InvalidPubKeyLength');
    ensureOr(point.length === 64 || point[0] === 4, 'InvalidControlByte');
  }

  #requireDates({ notBefore, notAfter }: Period): void {
    ensure(notAfter >= notBefore || (!this.#strict && notAfter === 0), 'invalid dates', 'InvalidDates');
  }
}

function mappedKey({ vMethodId, publicKey, isSecp256k1 }: NewKey): StoredKey {
  return { id: vMethodId, publicKey, isSecp256k1, address: isSecp256k1 ? addressOfPoint(publicKey) : undefined };
}

const isInUse = (keys: StoredKey[], { address }: StoredKey): boolean =>
  address !== undefined && keys.some((held) => held.address === address);

function requireEarlierEnd({ relationships }: DidRecord, { id }: StoredKey, end: number): void {
  const own = relationships.filter(({ keyId }) => keyId === id);
  ensureOr(own.length > 0 && own.every(({ notAfter }) => end < notAfter), 'ExpiryMustBeEarlier');
}

function unrevokedKey({ keys }: DidRecord, id: string): StoredKey {
  const key = keys.find((candidate) => candidate.id === id);
  ensure(key, "vMethodId doesn't exist", 'VMethodIdDoesNotExist');
  ensure(!key.revoked, 'vMethodId already revoked', 'VMethodIdAlreadyRevoked');
  return key;
}
