import type { ApiVersions } from '@shared/network';
import {
  abiCoder,
  bytesOf,
  ensure,
  ensureOr,
  OUT_OF_BOUNDS,
  panic,
  sha256,
  ZERO_ID,
  type Call,
} from '../../chain/call';
import { remove, type Collection } from '../../state/storage';

const MAX_TIMESTAMPS_PER_VERSION = 10;
const MAX_INFOS_PER_VERSION = 10;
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

/** The Timestamp contract's records. That behind v3 has none of the later limits and quirks, and Core's mends some. */
export class Records {
  readonly all: Collection<TimestampRecord>;
  readonly infos: Collection<string>;
  readonly links: Collection<Links>;
  readonly #oldest: boolean;
  readonly #core: boolean;

  constructor(
    private readonly collection: <Value>(name: string) => Collection<Value>,
    private readonly version: ApiVersions['timestamp'],
  ) {
    this.all = collection('records');
    this.infos = collection('infos');
    this.links = collection('links');
    this.#oldest = version === 'v3';
    this.#core = version === 'core';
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
    ensure(!this.all.has(recordId), 'record exists', 'RecordExists');
    const wasStored = this.infos.has(sha256(bytesOf(versionInfo)));
    const version: Version = { timestampIds: [], infoIds: [] };
    const infoId = this.#fill(recordId, version, { timestampIds, versionInfo });
    // The first version loses an info whose bytes anyone has stored before.
    if (wasStored && !this.#oldest) version.infoIds = [];
    this.#linkToFirstVersion(recordId, timestampIds);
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
    ensure(versionHash !== '0x', 'versionHash empty', 'VersionHashEmpty');
    const [recordId, another] = this.links.get(sha256(bytesOf(versionHash)))?.now ?? [];
    ensure(recordId && !another, 'wrong record count', 'WrongRecordCount');
    this.#addVersion(call, recordId, content);
    if (this.#core) call.emit('TimestampVersionHashes', versionHash, content.timestampIds, content.versionInfo);
  }

  append(call: Call, at: VersionRef, content: Content): void {
    this.#changeVersion(call, at, (version) => {
      const count = version.timestampIds.length + content.timestampIds.length;
      ensure(
        this.#oldest || count <= MAX_TIMESTAMPS_PER_VERSION,
        'limit of timestamps per version exceeded',
        'TimestampsPerVersionLimitExceeded',
      );
      const added = content.timestampIds.filter((id) => !version.timestampIds.includes(id));
      if (this.#core && at.versionId === 0) this.#linkToFirstVersion(at.recordId, added);
      call.emit('RecordedHashes', at.recordId, content.timestampIds, this.#fill(at.recordId, version, content));
    });
  }

  insertInfo(call: Call, at: VersionRef, versionInfo: string): void {
    ensure(at.recordId === ZERO_ID || versionInfo !== '0x', 'versionInfo empty', 'VersionInfoEmpty');
    this.#changeVersion(call, at, (version) => {
      const infoId = this.#fill(at.recordId, version, { timestampIds: [], versionInfo });
      call.emit('RecordVersionInfo', at.recordId, infoId, at.versionId);
    });
  }

  detach(call: Call, at: VersionRef, hashValue: string, isTimestamped: (id: string) => boolean): void {
    ensure(at.recordId === ZERO_ID || hashValue !== '0x', 'hashValue empty', 'HashValueEmpty');
    const id = sha256(bytesOf(hashValue));
    this.#changeVersion(call, at, (version, record) => {
      const { timestampIds } = version;
      ensure(isTimestamped(id), 'timestampId unknown', 'TimestampIdUnknown');
      ensureOr(!this.#core || timestampIds.includes(id), 'TimestampNotInVersion');
      if (remove(timestampIds, id)) call.emit('TimestampIdDetached', id);
      if (this.#core) return this.#tidyAfterDetaching(id, at, version, record);
      this.#changeLinks(id, ({ now, atCreation }) => [now, atCreation].map((list) => remove(list, at.recordId)));
    });
  }

  insertOwner(call: Call, recordId: string, owner: Owner): void {
    const { id, notBefore, notAfter } = owner;
    ensure(recordId !== ZERO_ID, 'recordId empty', 'RecordIdEmpty');
    ensureOr(id, 'OwnerIdEmpty');
    ensure(notBefore > 0 && (notAfter === 0 || notAfter > notBefore), 'date incorrect', 'DateIncorrect');
    ensure(!this.all.get(recordId)?.owners.some((held) => held.id === id), 'ownerId exist', 'OwnerIdExists');
    this.#change(call, recordId, ({ owners, revokedOwners }) => {
      if (remove(revokedOwners, id) && !this.#oldest && !this.#core) panic(OUT_OF_BOUNDS);
      owners.push(this.#core && notAfter === 0 ? { ...owner, notAfter: Number.MAX_VALUE } : owner);
    });
    this.ownedBy(id).set(recordId, true);
    call.emit('RecordOwnerAdded', id);
  }

  revokeOwner(call: Call, recordId: string, ownerId: string): void {
    this.#change(call, recordId, ({ owners, revokedOwners }) => {
      const owner = owners.find(({ id }) => id === ownerId);
      ensure(owner, 'ownerId unknown', 'OwnerIdUnknown');
      ensureOr(!this.#core || owners.length > 1, 'CannotRevokeLastOwner');
      remove(owners, owner);
      revokedOwners.push(ownerId);
    });
    this.ownedBy(ownerId).delete(recordId);
    call.emit('OwnerIdRevoked', ownerId);
  }

  #linkToFirstVersion(recordId: string, timestampIds: string[]): void {
    for (const id of timestampIds) {
      this.#changeLinks(id, ({ atCreation }) => {
        this.#requireRoom(
          atCreation,
          'limit of records per timestamp exceeded in first version',
          'RecordsPerTimestampLimitExceededInFirstVersion',
        );
        atCreation.push(recordId);
      });
    }
  }

  /** Core drops empty versions from the end, and unlinks a timestamp only once no version holds it. */
  #tidyAfterDetaching(id: string, at: VersionRef, version: Version, { versions }: TimestampRecord): void {
    if (version.timestampIds.length === 0) version.infoIds = [];
    while (versions.length > 1 && versions.at(-1)?.timestampIds.length === 0) versions.pop();
    this.#changeLinks(id, ({ now, ever, atCreation }) => {
      if (at.versionId === 0) remove(atCreation, at.recordId);
      if (versions.some(({ timestampIds }) => timestampIds.includes(id))) return;
      for (const list of [now, ever]) remove(list, at.recordId);
    });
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
        this.#requireRoom(now, 'limit of records per timestamp exceeded', 'RecordsPerTimestampLimitExceeded');
        now.push(recordId);
        ever.push(recordId);
      });
    }
    if (versionInfo === '0x') return ZERO_ID;
    const infoId = sha256(bytesOf(versionInfo));
    // On Core, every version loses an info whose bytes anyone has stored before.
    if (this.#core && this.infos.has(infoId)) return infoId;
    ensureOr(!this.#core || version.infoIds.length < MAX_INFOS_PER_VERSION, 'VersionInfoPerVersionLimitExceeded');
    this.infos.set(infoId, versionInfo);
    version.infoIds.push(infoId);
    return infoId;
  }

  #requireRoom(recordIds: string[], reason: string, onCore: string): void {
    ensure(this.#oldest || recordIds.length < MAX_RECORDS_PER_TIMESTAMP, reason, onCore);
  }

  #changeLinks(timestampId: string, change: (links: Links) => unknown): void {
    const links = this.links.get(timestampId) ?? { now: [], ever: [], atCreation: [] };
    change(links);
    this.links.set(timestampId, links);
  }

  #changeVersion(
    call: Call,
    { recordId, versionId }: VersionRef,
    change: (version: Version, record: TimestampRecord) => void,
  ): void {
    ensure(recordId !== ZERO_ID, 'recordId empty', 'RecordIdEmpty');
    ensure(
      this.all.get(recordId)?.versions[versionId]?.timestampIds.length,
      'record/version unknown',
      'RecordVersionUnknown',
    );
    this.#change(call, recordId, (record) => change(record.versions[versionId] as Version, record));
  }

  #change<Result>({ sender, time }: Call, recordId: string, change: (record: TimestampRecord) => Result): Result {
    ensure(recordId !== ZERO_ID, 'recordId empty', 'RecordIdEmpty');
    const record = this.all.get(recordId);
    ensure(record, 'record unknown', 'RecordUnknown');
    // Before Core, an end of 0 does not mean "for ever": such an owner is listed and can never write.
    const acts = ({ id, notBefore, notAfter }: Owner) =>
      id === sender && (this.#oldest || (notBefore <= time && time <= notAfter));
    ensure(record.owners.some(acts), 'sender is not listed as owner', 'SenderNotOwner');
    const result = change(record);
    this.all.set(recordId, record);
    return result;
  }
}
