import type { Context } from '@app/workspace/context';
import type { RecordKind } from '@app/workspace/stores/record-kind';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { Conflict } from '@shared/api/office';
import { TrustdeskError } from '@shared/errors/index';
import { groupBy } from '@shared/group-by';
import type { Json } from '@shared/review';
import { OfficeStore, officeTables, type Version } from '@store/office-records';
import { holdsPrivateKey } from '@trust/keys/private-material';
import { digestOf } from '../approvals/proposal-file';
import { RECORD_KINDS, SHARED_STORES } from './record-kinds';

const REMOVED = digestOf(null);

export const officeStore = workspaceStore(officeTables, (database) => new OfficeStore(database));

/** The same change, made in two places, is one version. */
export const versionId = ({ kind, key, parents, value }: Omit<Version, 'id' | 'author' | 'at'>): string =>
  digestOf([kind, key, parents.toSorted(), value]);

const order = ({ value, at, id }: Version): string => `${Number(value !== null)} ${at} ${id}`;

/** For each key, the versions that no other replaces. The first is in use: the latest, and a removal last of all. */
function headsOf(context: Context, kind: string, leastVersions = 1): Map<string, Version[]> {
  const versions = officeStore(context).versions(kind, leastVersions);
  const replaced = new Set(versions.flatMap(({ parents }) => parents));
  const current = versions.filter(({ id }) => !replaced.has(id));
  const heads = groupBy(current, ({ key }) => key);
  for (const rivals of heads.values()) rivals.sort((one, other) => (order(one) < order(other) ? 1 : -1));
  return heads;
}

function newVersion(context: Context, change: Pick<Version, 'kind' | 'key' | 'value' | 'author'>, replaces: Version[]) {
  const version = { ...change, parents: replaces.map(({ id }) => id), at: context.now().toISOString() };
  return { ...version, id: versionId(version) };
}

const digestsOf = (records: Iterable<[string, unknown]>): Map<string, string> =>
  new Map([...records].map(([key, value]) => [key, digestOf(value)]));

/** Makes a version of each record that was changed here since it was last compared. */
function noteOwnChanges(context: Context, name: string, kind: RecordKind, author: string): void {
  const store = officeStore(context);
  const seen = store.seen(name);
  const records = new Map<string, unknown>(kind.read(context));
  if (kind.remove) for (const key of seen.keys()) if (!records.has(key)) records.set(key, null);
  const changed = [...records].filter(([key, value]) => seen.get(key) !== digestOf(value));
  if (changed.length === 0) return;
  const [unfit] = changed.find(([, value]) => holdsPrivateKey(value)) ?? [];
  if (unfit) {
    const message = `${kind.title} ${unfit} holds a private key, so nothing was shared.`;
    throw new TrustdeskError('PRIVATE_KEY_IN_CONTENT', message, { remedy: 'Take the key out of it.' });
  }
  const heads = changed.some(([key]) => seen.has(key)) ? headsOf(context, name) : undefined;
  store.add(
    changed.map(([key, value]) =>
      // A version that was never written here cannot have been replaced by our change.
      newVersion(context, { kind: name, key, value: value as Json, author }, (seen.has(key) && heads?.get(key)) || []),
    ),
  );
  store.markSeen(name, digestsOf(changed));
}

function writeLatest(context: Context, name: string, kind: RecordKind): void {
  if (!kind.write) return;
  const store = officeStore(context);
  const seen = store.seen(name);
  const removed: [string, string][] = [];
  let hasWritten = false;
  for (const [key, rivals] of headsOf(context, name)) {
    const values = rivals.flatMap(({ value }) => (value === null ? [] : [kind.shape.parse(value)]));
    const value = kind.join && values.length > 1 ? kind.join(values) : (values[0] ?? null);
    if (seen.get(key) === digestOf(value)) continue;
    hasWritten = true;
    if (value !== null) kind.write(context, key, value);
    else if (kind.remove) {
      kind.remove(context, key);
      removed.push([key, REMOVED]);
    }
  }
  if (hasWritten) store.markSeen(name, [...removed, ...digestsOf(kind.read(context))]);
}

/** Takes in `versions`, if any, after our own changes have been noted. Gives how many were new. */
export function mergeVersions(context: Context, author: string, versions: () => Version[] = () => []): number {
  const kinds = Object.entries(RECORD_KINDS);
  // A store makes its tables on first use, which a transaction that is rolled back would undo.
  for (const open of SHARED_STORES) open(context);
  return officeStore(context).atomically(() => {
    for (const [name, kind] of kinds) noteOwnChanges(context, name, kind, author);
    const added = officeStore(context).add(versions());
    for (const [name, kind] of kinds) writeLatest(context, name, kind);
    return added;
  });
}

function* rivalries(context: Context): Generator<[RecordKind, Version[]]> {
  for (const [name, kind] of Object.entries(RECORD_KINDS)) {
    if (kind.join || !kind.write) continue;
    for (const rivals of headsOf(context, name, 2).values())
      if (new Set(rivals.map(({ value }) => digestOf(value))).size > 1) yield [kind, rivals];
  }
}

export function conflictsOf(context: Context, nameOf: (did: string) => string): Conflict[] {
  return [...rivalries(context)].map(([{ title }, rivals]) => ({
    what: title,
    key: rivals[0]?.key ?? '',
    versions: rivals.map(({ id, value, author, at }) => ({ id, value, by: nameOf(author), at })),
  }));
}

export function keepVersion(context: Context, author: string, start: string): void {
  mergeVersions(context, author, () => {
    for (const [, rivals] of rivalries(context)) {
      const { kind, key, value = null } = rivals.find(({ id }) => id.startsWith(start)) ?? {};
      if (kind && key) return [newVersion(context, { kind, key, value, author }, rivals)];
    }
    throw new TrustdeskError('INVALID_INPUT', `No conflict has a version ${start}.`, {
      remedy: 'List the conflicts again.',
    });
  });
}
