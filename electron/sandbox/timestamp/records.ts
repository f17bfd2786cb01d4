import type { ApiVersions } from '@shared/network';
import { abiCoder, bytesOf, ensure, OUT_OF_BOUNDS, panic, sha256, ZERO_ID, type Call } from '../chain/call';
import { remove, type Collection } from '../state/storage';

const MAX_TIMESTAMPS_PER_VERSION = 10;
const MAX_RECORDS_PER_TIMESTAMP = 10;

export interface Owner {
  id: string;
  notBefore: number;
  notAfter: number;
}

export interface Version {
  timestampIds: string[];
  infoIds: string[];
}

export interface TimestampRecord {
  owners: Owner[];
  revokedOwners: string[];
  versions: Version[];
}

/** The records that one timestamp is in. */
interface Links {
  now: string[];
  /** The contract never forgets these, so a hash that was detached is not linked to that record again. */
  ever: string[];
  atCreation: string[];
}

interface Content {
  timestampIds: string[];
  versionInfo: string;
}
interface VersionRef {
  recordId: string;
  versionId: number;
}

/** The Timestamp contract's records. That behind v3 has none of the later limits and quirks. */
export class Records {
  readonly all: Collection<TimestampRecord>;
  readonly infos: Collection<string>;
  readonly links: Collection<Links>;
  readonly #oldest: boolean;

  constructor(
    private readonly collection: <Value>(name: string) => Collection<Value>,
    private readonly version: ApiVersions['timestamp'],
  ) {
    this.all = collection('records');
    this.infos = collection('infos');
    this.links = collection('links');
    this.#oldest = version === 'v3';
  }

  ownedBy(owner: string): Collection<true> {
    return this.collection(`owned/${owner}`);
  }

  create(call: Call, firstHash: string | undefined, { timestampIds, versionInfo }: Content): void {
    const { sender, blockNumber, time } = call;
    const seed = abiCoder.encode(
      ['address', 'uint256', 'bytes'],
      [sender, blockNumber, firstHash ?? panic(OUT_OF_BOUNDS)],
    );
    const recordId = sha256(bytesOf(seed));
    ensure(!this.all.has(recordId), 'record exists');
    const wasStored = this.infos.has(sha256(bytesOf(versionInfo)));
    const version: Version = { timestampIds: [], infoIds: [] };
    const infoId = this.#fill(recordId, version, { timestampIds, versionInfo });
    // The first version loses an info whose bytes anyone has stored before.
    if (wasStored && !this.#oldest) version.infoIds = [];
    for (const id of timestampIds) {
      this.#changeLinks(id, ({ atCreation }) => {
        this.#requireRoom(atCreation, 'limit of records per timestamp exceeded in first version');
        atCreation.push(recordId);
      });
    }
    const owners = [{ id: sender, notBefore: time, notAfter: Number.MAX_VALUE }];
    this.all.set(recordId, { owners, revokedOwners: [], versions: [version] });
    this.ownedBy(sender).set(recordId, true);
    if (this.version === 'v5') call.emit('NewRecord', recordId, timestampIds, versionInfo, infoId, sender);
    else call.emit('RecordedHashes', recordId, timestampIds, infoId);
  }

  addVersion(call: Call, recordId: string, content: Content): void {
    call.emit('RecordedHashes', recordId, content.timestampIds, this.#addVersion(call, recordId, content));
  }

  addVersionAfter(call: Call, versionHash: string, content: Content): void {
    ensure(versionHash !== '0x', 'versionHash empty');
    const [recordId, another] = this.links.get(sha256(bytesOf(versionHash)))?.now ?? [];
    ensure(recordId && !another, 'wrong record count');
    this.#addVersion(call, recordId, content);
  }

  append(call: Call, at: VersionRef, content: Content): void {
    this.#changeVersion(call, at, (version) => {
      const count = version.timestampIds.length + content.timestampIds.length;
      ensure(this.#oldest || count <= MAX_TIMESTAMPS_PER_VERSION, 'limit of timestamps per version exceeded');
      call.emit('RecordedHashes', at.recordId, content.timestampIds, this.#fill(at.recordId, version, content));
    });
  }

  insertInfo(call: Call, at: VersionRef, versionInfo: string): void {
    ensure(at.recordId === ZERO_ID || versionInfo !== '0x', 'versionInfo empty');
    this.#changeVersion(call, at, (version) => {
      const infoId = this.#fill(at.recordId, version, { timestampIds: [], versionInfo });
      call.emit('RecordVersionInfo', at.recordId, infoId, at.versionId);
    });
  }

  detach(call: Call, at: VersionRef, hashValue: string, isTimestamped: (id: string) => boolean): void {
    ensure(at.recordId === ZERO_ID || hashValue !== '0x', 'hashValue empty');
    const id = sha256(bytesOf(hashValue));
    this.#changeVersion(call, at, ({ timestampIds }) => {
      ensure(isTimestamped(id), 'timestampId unknown');
      if (remove(timestampIds, id)) call.emit('TimestampIdDetached', id);
      this.#changeLinks(id, ({ now, atCreation }) => [now, atCreation].map((list) => remove(list, at.recordId)));
    });
  }

  insertOwner(call: Call, recordId: string, owner: Owner): void {
    const { id, notBefore, notAfter } = owner;
    ensure(recordId !== ZERO_ID, 'recordId empty');
    ensure(notBefore > 0 && (notAfter === 0 || notAfter > notBefore), 'date incorrect');
    ensure(!this.all.get(recordId)?.owners.some((held) => held.id === id), 'ownerId exist');
    this.#change(call, recordId, ({ owners, revokedOwners }) => {
      if (remove(revokedOwners, id) && !this.#oldest) panic(OUT_OF_BOUNDS);
      owners.push(owner);
    });
    this.ownedBy(id).set(recordId, true);
    call.emit('RecordOwnerAdded', id);
  }

  revokeOwner(call: Call, recordId: string, ownerId: string): void {
    this.#change(call, recordId, ({ owners, revokedOwners }) => {
      const owner = owners.find(({ id }) => id === ownerId);
      ensure(owner, 'ownerId unknown');
      remove(owners, owner);
      revokedOwners.push(ownerId);
    });
    this.ownedBy(ownerId).delete(recordId);
    call.emit('OwnerIdRevoked', ownerId);
  }

  #addVersion(call: Call, recordId: string, content: Content): string {
    return this.#change(call, recordId, ({ versions }) => {
      const version: Version = { timestampIds: [], infoIds: [] };
      versions.push(version);
      return this.#fill(recordId, version, content);
    });
  }

  /** Gives the info's id, or zero for none. */
  #fill(recordId: string, version: Version, { timestampIds, versionInfo }: Content): string {
    for (const id of timestampIds) {
      if (version.timestampIds.includes(id)) continue;
      version.timestampIds.push(id);
      this.#changeLinks(id, ({ now, ever }) => {
        if ((this.#oldest ? now : ever).includes(recordId)) return;
        this.#requireRoom(now, 'limit of records per timestamp exceeded');
        now.push(recordId);
        ever.push(recordId);
      });
    }
    if (versionInfo === '0x') return ZERO_ID;
    const infoId = sha256(bytesOf(versionInfo));
    this.infos.set(infoId, versionInfo);
    version.infoIds.push(infoId);
    return infoId;
  }

  #requireRoom(recordIds: string[], reason: string): void {
    ensure(this.#oldest || recordIds.length < MAX_RECORDS_PER_TIMESTAMP, reason);
  }

  #changeLinks(timestampId: string, change: (links: Links) => unknown): void {
    const links = this.links.get(timestampId) ?? { now: [], ever: [], atCreation: [] };
    change(links);
    this.links.set(timestampId, links);
  }

  #changeVersion(call: Call, { recordId, versionId }: VersionRef, change: (version: Version) => void): void {
    ensure(recordId !== ZERO_ID, 'recordId empty');
    ensure(this.all.get(recordId)?.versions[versionId]?.timestampIds.length, 'record/version unknown');
    this.#change(call, recordId, ({ versions }) => change(versions[versionId] as Version));
  }

  #change<Result>({ sender, time }: Call, recordId: string, change: (record: TimestampRecord) => Result): Result {
    ensure(recordId !== ZERO_ID, 'recordId empty');
    const record = this.all.get(recordId);
    ensure(record, 'record unknown');
    // An end of 0 does not mean "for ever": such an owner is listed and can never write.
    const acts = ({ id, notBefore, notAfter }: Owner) =>
      id === sender && (this.#oldest || (notBefore <= time && time <= notAfter));
    ensure(record.owners.some(acts), 'sender is not listed as owner');
    const result = change(record);
    this.all.set(recordId, record);
    return result;
  }
}
