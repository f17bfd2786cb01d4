import type { Attribute, DidDocument, JsonObject } from '@trust/records';

/** An attribute's revisions. The content of the latest is in its `attribute` record. */
export interface History {
  earlier: Attribute[];
  latest: string;
}

/** A proxy without its secrets. */
export interface HeldProxy {
  prefix: string;
  testSuffix: string;
  headerNames: string[];
  /** Where it publishes something that looks like a secret, such as `header Authorization`. */
  secrets: string[];
}

/** Each kind of record, with what its `item` is. */
export interface RecordValues {
  /** No item. */
  did: DidDocument;
  /** The `valid-at` moment, in seconds. */
  'did-at': DidDocument;
  /** No item. */
  issuer: Record<string, never>;
  /** The attribute's id. */
  attribute: Attribute;
  history: History;
  /** What the registry changed in revisions that we had seen. */
  rewrite: { detail: string };
  /** An id under which the registry served an attribute that we hold under another. */
  alias: { attributeId: string };
  /** The proxy's id. */
  proxy: HeldProxy;
  'proxy-failure': { reason: string };
  /** The proxy's id, a slash and the path. */
  'status-list': string;
  /** The schema's id; no DID. */
  schema: JsonObject;
  /** The Ethereum address in lower case; no DID. */
  policies: string[];
  /** The hash; no DID. Only a snapshot has these: a mirror keeps its timestamps whole, among its copies. */
  timestamp: { at: string };
  /** What the registry would not serve in a usable form: see `gapKey`. `isMissing`: it denied a record that exists. */
  gap: { reason: string; isMissing?: true };
}

export type RecordKind = keyof RecordValues;

export interface RecordKey<Kind extends RecordKind = RecordKind> {
  kind: Kind;
  did: string;
  item: string;
}

/** `null`: the registry said that there is no such thing. */
export type Fact<Kind extends RecordKind = RecordKind> = {
  [K in Kind]: RecordKey<K> & { value: RecordValues[K] | null };
}[Kind];

/** `seenAt` is when the request left: the answer is at least that fresh. `path` is a status list's, in full. */
export type Observation = Fact & { seenAt: number; path?: string };

interface Span {
  id: number;
  since: number;
  lastSeen: number;
  until: number;
}

export type Version<Kind extends RecordKind = RecordKind> = Fact<Kind> & Span;

/** The `until` of a version that nothing has replaced. */
export const OPEN_ENDED = Number.MAX_SAFE_INTEGER;

/** A moment that sees the newest version of everything, whatever the clock says or said. */
export const LATEST = OPEN_ENDED - 1;

export function recordKey<Kind extends RecordKind>(kind: Kind, did: string, item = ''): RecordKey<Kind> {
  return { kind, did, item };
}

/** Without an item it stands for all of a DID's records of that kind; without a DID too, for the whole list. */
export function gapKey({ kind, did, item }: RecordKey): RecordKey<'gap'> {
  return recordKey('gap', did, `${kind} ${item}`.trimEnd());
}

export type RecordRow = RecordKey & Span & { value: string | null };

export const RECORD_COLUMNS = 'id, kind, did, item, since, last_seen AS lastSeen, until, value';

export const textOfValue = (value: unknown): string | null => (value === null ? null : JSON.stringify(value));

export function parseRow<Kind extends RecordKind>(row: RecordRow): Version<Kind> {
  const { id, kind, did, item, since, lastSeen, until, value } = row;
  return { id, kind, did, item, since, lastSeen, until, value: JSON.parse(value ?? 'null') } as Version<Kind>;
}

/** For a row of `record` or of `attribute`. */
export const HELD = 'since <= @moment AND until > @moment';
