import { RELATIONSHIPS } from '@trust/records';
import { ensure, type Call } from '../chain/call';
import type { PoliciesContract } from '../policies/contract';
import { remove, type Collection, type Storage } from '../state/storage';
import { addressOfPoint, type DidRecord, type StoredKey } from './record';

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

/** The DID Registry. The contract behind v4 checks less than that behind v5. */
export class DidContract {
  readonly records: Collection<DidRecord>;
  readonly #strict: boolean;

  constructor(
    storage: Storage,
    private readonly policies: PoliciesContract,
    version: 'v4' | 'v5' | 'core',
  ) {
    this.records = storage.collection('dids');
    this.#strict = version === 'v5';
  }

  /** Whether the address has a live `capabilityInvocation` key in the document of one of the DID's controllers. */
  checkController(did: string, address: string, time: number): boolean {
    const record = this.records.get(did);
    ensure(record, "did doesn't exist");
    return record.controllers.some((controller) => {
      const { keys = [], relationships = [] } = (controller === did ? record : this.records.get(controller)) ?? {};
      const keyIds = keys.filter((key) => key.address === address.toLowerCase()).map(({ id }) => id);
      return relationships.some(
        ({ name, keyId, notBefore, notAfter }) =>
          name === INVOCATION && keyIds.includes(keyId) && (!this.#strict || (notBefore < time && time < notAfter)),
      );
    });
  }

  insertDidDocument(_call: Call, args: NewKey & Period & { baseDocument: string }): void {
    const { did, baseDocument, vMethodId: keyId, notBefore, notAfter } = args;
    ensure(args.isSecp256k1, 'first publicKey must be for secp256k1');
    ensure(did, 'invalid did');
    ensure(baseDocument, 'invalid baseDocument');
    this.#requireKeyFields(args);
    this.#requireDates(args);
    ensure(!this.records.has(did), 'did already exists');
    const relationships = ['authentication', INVOCATION].map((name) => ({ name, keyId, notBefore, notAfter }));
    this.records.set(did, { baseDocument, controllers: [did], keys: [mappedKey(args)], relationships });
  }

  updateBaseDocument(call: Call, { did, baseDocument }: { did: string; baseDocument: string }): void {
    this.#change(call, did, 'updateBaseDocument', (record) => {
      ensure(baseDocument, 'invalid baseDocument');
      record.baseDocument = baseDocument;
    });
  }

  addController(call: Call, { did, controller }: { did: string; controller: string }): void {
    this.#change(call, did, 'addController', ({ controllers }) => {
      ensure(this.records.has(controller), "controller doesn't exist");
      ensure(!controllers.includes(controller), 'it is already a controller');
      ensure(!this.#strict || controllers.length < MAX_CONTROLLERS, 'max number of controllers');
      controllers.push(controller);
    });
  }

  revokeController(call: Call, { did, controller }: { did: string; controller: string }): void {
    this.#change(call, did, 'revokeController', ({ controllers }) => {
      ensure(remove(controllers, controller), 'controller not found');
    });
  }

  addVerificationMethod(call: Call, args: NewKey): void {
    this.#change(call, args.did, 'addVerificationMethod', ({ keys }) => {
      this.#requireKeyFields(args);
      ensure(!keys.some(({ id }) => id === args.vMethodId), 'vMethodId already exists');
      const key = mappedKey(args);
      const inUse = key.address !== undefined && keys.some(({ address }) => address === key.address);
      ensure(!this.#strict || !inUse, 'public key already in use');
      keys.push(key);
    });
  }

  addVerificationRelationship(call: Call, args: KeyRef & Period & { name: string }): void {
    const { name, vMethodId: keyId, notBefore, notAfter } = args;
    this.#change(call, args.did, 'addVerificationRelationship', ({ keys, relationships }) => {
      ensure(name, 'invalid name');
      this.#requireDates(args);
      ensure(!this.#strict || RELATIONSHIPS.some((known) => known === name), 'invalid verification method');
      ensure(
        keys.some(({ id }) => id === keyId),
        "vMethodId doesn't exist",
      );
      ensure(
        !relationships.some((held) => held.name === name && held.keyId === keyId),
        `${name === INVOCATION ? name : 'relationship'} already exists`,
      );
      relationships.push({ name, keyId, notBefore, notAfter });
    });
  }

  revokeVerificationMethod(call: Call, { did, vMethodId, notAfter }: KeyRef & { notAfter: number }): void {
    this.#change(call, did, 'revokeVerificationMethod', (record) => {
      ensure(notAfter <= call.time, 'invalid notAfter');
      this.#endKey(record, unrevokedKey(record, vMethodId), notAfter).revoked = true;
    });
  }

  expireVerificationMethod(call: Call, { did, vMethodId, notAfter }: KeyRef & { notAfter: number }): void {
    this.#change(call, did, 'expireVerificationMethod', (record) => {
      ensure(notAfter > call.time, 'invalid notAfter');
      this.#endKey(record, unrevokedKey(record, vMethodId), notAfter);
    });
  }

  rollVerificationMethod(call: Call, args: NewKey & Period & { oldVMethodId: string; duration: number }): void {
    const { vMethodId: keyId, notBefore, notAfter } = args;
    this.#change(call, args.did, 'rollVerificationMethod', (record) => {
      this.#requireKeyFields(args);
      ensure(!record.keys.some(({ id }) => id === keyId), 'vMethodId already exists');
      const old = record.keys.find(({ id }) => id === args.oldVMethodId);
      ensure(old, "oldVMethodId doesn't exist");
      this.#requireDates(args);
      const inherited = record.relationships.filter((held) => held.keyId === old.id);
      this.#endKey(record, old, notBefore + args.duration);
      // v5 never maps the new key's address, so rolling the only controlling key locks its owner out.
      record.keys.push(this.#strict ? { ...mappedKey(args), address: undefined } : mappedKey(args));
      record.relationships.push(...inherited.map(({ name }) => ({ name, keyId, notBefore, notAfter })));
    });
  }

  #endKey({ relationships }: DidRecord, key: StoredKey, notAfter: number): StoredKey {
    for (const relationship of relationships.filter(({ keyId }) => keyId === key.id)) {
      relationship.notAfter = notAfter;
      // At once, whatever the date.
      if (this.#strict && relationship.name === INVOCATION) key.address = undefined;
    }
    return key;
  }

  #change(call: Call, did: string, method: string, change: (record: DidRecord) => void): void {
    const record = this.records.get(did);
    ensure(record, "did doesn't exist");
    ensure(
      this.checkController(did, call.sender, call.time) || this.policies.checkPolicy(`DID:${method}`, call.sender),
      `not controller and not authorized for policy DID:${method}`,
    );
    change(record);
    this.records.set(did, record);
  }

  #requireKeyFields({ vMethodId, publicKey }: NewKey): void {
    ensure(vMethodId, 'invalid vMethodId');
    ensure(publicKey !== '0x', 'invalid publicKey');
  }

  #requireDates({ notBefore, notAfter }: Period): void {
    ensure(notAfter >= notBefore || (!this.#strict && notAfter === 0), 'invalid dates');
  }
}

function mappedKey({ vMethodId, publicKey, isSecp256k1 }: NewKey): StoredKey {
  return { id: vMethodId, publicKey, isSecp256k1, address: isSecp256k1 ? addressOfPoint(publicKey) : undefined };
}

function unrevokedKey({ keys }: DidRecord, id: string): StoredKey {
  const key = keys.find((candidate) => candidate.id === id);
  ensure(key, "vMethodId doesn't exist");
  ensure(!key.revoked, 'vMethodId already revoked');
  return key;
}
