import { accountsOf, ownAddresses, type Accounts } from '@app/mirror/copies/accounts';
import { copyTable } from '@app/mirror/copies/copy-table';
import {
  copyTimestamp,
  fileNames,
  timestampCopies,
  timestampDescriber,
  timestampReader,
} from '@app/mirror/copies/copy-timestamp';
import { versionInfo } from '@app/mirror/copies/formats';
import { copyEach, notMirrored, refreshed, unlessDenied } from '@app/mirror/copies/refresh';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { unusableReply } from '@ebsi/http-errors';
import { readRecordId, restRecordId, timestampIdOf } from '@ebsi/timestamps/ids';
import type { RecordReply, VersionReply } from '@ebsi/timestamps/replies';
import type { Content } from '@shared/api/timestamps';
import type { Reach } from '@shared/copies';
import { TrustdeskError } from '@shared/errors/index';
import type { RecordSummary, TimestampRecord } from '@shared/timestamps';
import type { Copy } from '@store/ledger-copies';
import { isObject } from '@trust/json';
import { everyHashOf } from './hash-content';

const MAX_VERSIONS = 10_000;

export interface HeldRecord extends Omit<RecordReply, 'versionCount'> {
  versions: VersionReply[];
}

export const recordCopies = copyTable<HeldRecord>('timestamp', 'record');

/** REST's form, the chain's, or the title of just one mirrored record. */
export function recordIdIn(context: Context, written: string): string {
  const text = written.trim();
  const id =
    readRecordId(text) ?? (/^(0x)?[\da-f]{64}$/i.test(text) ? `0x${text.slice(-64).toLowerCase()}` : undefined);
  if (id) return id;
  const titled = recordCopies(context)
    .list({ words: [text] })
    .filter(({ value }) => titleOf(value) === text);
  if (titled.length === 1 && titled[0]) return titled[0].id;
  const fault =
    titled.length > 1 ? 'Several records have that title.' : 'That is neither the id nor the title of a record.';
  throw new TrustdeskError('RECORD_UNKNOWN', fault);
}

const titleOf = ({ versions }: HeldRecord): string | undefined => versionInfo.readValue(versions[0]?.info[0])?.title;

export async function copyRecord(context: Context, id: string, task: Task): Promise<HeldRecord | undefined> {
  const reader = timestampReader(context, task);
  const reply = await unlessDenied(reader.record(id), () => recordCopies(context).get(id));
  if (!reply) return void recordCopies(context).markMissing(id, context.now());
  const { versionCount, ...owners } = reply;
  if (versionCount > MAX_VERSIONS)
    throw new TrustdeskError('REPLY_UNUSABLE', `The record has over ${MAX_VERSIONS} versions.`);
  const versions = await mapFew([...Array(versionCount).keys()], async (number) => {
    const version = await reader.version(id, number);
    if (!version) throw unusableReply('Timestamp');
    return version;
  });
  const ids = [...new Set(versions.flatMap(({ hashes }) => hashes))].map(timestampIdOf);
  const stamps = await mapFew(ids, async (of) => timestampCopies(context).get(of) ?? copyTimestamp(context, of, task));
  const record = { ...owners, versions };
  const dated = stamps
    .map((stamp) => stamp?.value.at ?? '')
    .sort()
    .at(-1);
  recordCopies(context).put(id, record, context.now(), { dated, words: titleOf(record) });
  return record;
}

/** Those that a key of this workspace owns, and those that were looked at. */
export async function ownRecordIds(context: Context, task: Task): Promise<string[]> {
  const reader = timestampReader(context, task);
  const owned = await mapFew([...ownAddresses(context).keys()], (address) => reader.recordIds('owner', address));
  return [...new Set([...owned.flat(), ...recordCopies(context).ids({ followed: true })])];
}

export const unknownRecord = ({ network }: Context, id: string): TrustdeskError =>
  new TrustdeskError('RECORD_UNKNOWN', `There is no record ${restRecordId(id)} on ${network.name}.`);

function summaryOf(accounts: Accounts, { id, value, ...seen }: Copy<HeldRecord>): RecordSummary {
  const owners = value.owners.map((address) => accounts.owner(address));
  return { id: restRecordId(id), title: titleOf(value), versionCount: value.versions.length, owners, ...seen };
}

export async function listRecords(
  context: Context,
  { offline, file }: { offline: boolean; file?: Content },
  task: Task,
) {
  const hashes = file && (await everyHashOf(context, file, task));
  const reach = await refreshed(offline, async () => {
    const reader = timestampReader(context, task);
    await reader.recordsPage(1);
    const started = await mapFew(hashes ?? [], (hash) => reader.recordIds('first-version', hash));
    const ids = [...started.flat(), ...(await ownRecordIds(context, task))];
    const gap = await copyEach('record', ids, task, (id) => copyRecord(context, id, task));
    if (gap) throw new TrustdeskError('REPLY_UNUSABLE', gap);
  });
  const accounts = accountsOf(context);
  const copies = recordCopies(context)
    .list()
    .filter(({ value }) => !hashes || heldHash(value, hashes));
  return { ...reach, items: copies.map((copy) => summaryOf(accounts, copy)) };
}

/** The first of these hashes that any version holds. */
export const heldHash = ({ versions }: HeldRecord, hashes: readonly string[]): string | undefined =>
  hashes.find((hash) => versions.some((version) => version.hashes.includes(hash)));

export async function showRecord(
  context: Context,
  { record, offline }: { record: string; offline: boolean },
  task: Task,
): Promise<Reach & TimestampRecord> {
  const id = recordIdIn(context, record);
  const reach = await refreshed(offline, () => copyRecord(context, id, task));
  const copy = recordCopies(context).get(id);
  if (!copy) throw reach.source === 'network' ? unknownRecord(context, id) : notMirrored('that record', reach);
  recordCopies(context).follow(id);
  const accounts = accountsOf(context);
  const describe = timestampDescriber(context);
  const versions = copy.value.versions.map(({ hashes, info }, number) => ({
    number,
    files: hashes.map((hash) => {
      const stamp = timestampCopies(context).get(timestampIdOf(hash));
      return { hash, fileName: fileNames(context).find(hash), timestamp: stamp && describe(stamp) };
    }),
    notes: info.flatMap((item) => versionInfo.readValue(item)?.note ?? []),
    info: info.filter((item) => !versionInfo.readValue(item) && !(isObject(item) && Object.keys(item).length === 0)),
  }));
  const formerOwners = copy.value.formerOwners.map((address) => accounts.owner(address));
  return { ...reach, ...summaryOf(accounts, copy), formerOwners, versions };
}
