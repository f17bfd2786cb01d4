import { referencesOf } from '@ebsi/references';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import type { EvidenceSource, Provenance } from '@shared/report';
import { iso } from '@shared/time';
import { copiedTimestamp } from '@store/ledger-copies';
import type { Mirror } from '@store/mirror/mirror';
import {
  gapKey,
  LATEST,
  OPEN_ENDED,
  recordKey,
  type RecordKey,
  type RecordKind,
  type RecordValues,
  type Version,
} from '@store/mirror/records';
import { datedByLogs, revisionsOf } from '@store/mirror/revisions';
import { absent, found, unavailable, type Answer, type Evidence, type TrustNetwork } from '@trust/evidence';
import type { AttributeRecord, DatedAttribute, DidDocument, JsonObject } from '@trust/records';
import type { References, StatusListAddress } from '@trust/references';
import { pastKeysKey, statusListKey } from '../read-record';
import { pastState, replayedDocument, revisionsAfter, whyUnknown } from './past';

export interface HeldOptions {
  source: Extract<EvidenceSource, 'mirror' | 'snapshot'>;
  network: TrustNetwork;
  /** The moment that is judged, if it is not now. */
  at?: Date;
  /** Answer with what the mirror held at this moment, as an audit of the past does. */
  moment?: number;
  /** What is judged is newer than the last sync, which therefore cannot say what is absent. */
  isAfterSync?: boolean;
}

/** No call lists past keys or status lists, so even a finished sync may lack some. */
const LISTED_KINDS = new Set<RecordKind>(['did', 'issuer', 'attribute', 'schema', 'policies']);

/** A sync that finds no log about one of these has seen that it is unchanged. */
const LOGGED_KINDS = new Set<RecordKind>([...LISTED_KINDS, 'did-at', 'proxy']);

/** Evidence from the records of a mirror or a snapshot. It opens no socket. */
export class HeldEvidence implements Evidence {
  readonly network: TrustNetwork;
  readonly references: References;

  constructor(
    private readonly openMirror: () => Mirror,
    private readonly options: HeldOptions,
  ) {
    this.network = options.network;
    this.references = referencesOf(options.network);
  }

  private get mirror(): Mirror {
    return this.openMirror();
  }

  async didDocument(did: string, validAt?: Date): Promise<Answer<DidDocument>> {
    const key = recordKey('did', did);
    const { at, moment } = this.options;
    const then = this.replayed(did, validAt);
    if (then) return then;
    const today = this.#answer(key, `the DID document of ${did}`);
    if (!validAt || today.state === 'absent') return today;

    // A key's revocation can be backdated, so what was said of the past holds only until the document changes.
    const changedAt = this.#get(key)?.since ?? 0;
    const pastKey = pastKeysKey(did, validAt);
    const past = this.#get(pastKey);
    const what = `the keys that ${did} had at ${validAt.toISOString()}`;
    if (past && (past.lastSeen >= changedAt || this.mirror.records.versions(key).length === 1))
      return this.#hidden(pastKey, past, what) ?? this.#of(past);
    const speaksForThen = moment !== undefined || changedAt <= validAt.getTime();
    if (validAt.getTime() === at?.getTime() && speaksForThen) return today;
    return this.#replayed(did, validAt, LATEST) ?? this.#lacking(what);
  }

  /** The document as the ledger had it at the judged moment. Undefined unless there is one, and the logs tell. */
  replayed(did: string, validAt?: Date): Answer<DidDocument> | undefined {
    const { at } = this.options;
    // A status list that speaks for that moment may have been signed after it, with a newer key.
    return at && this.#replayed(did, validAt ?? at, Math.max(at.getTime(), validAt?.getTime() ?? 0));
  }

  async issuer(did: string): Promise<Answer<{ did: string }>> {
    const key = recordKey('issuer', did);
    const answer = this.#answer(key, `the registry's entry for ${did}`, this.options.at);
    return answer.state === 'found' ? { ...answer, value: { did } } : answer;
  }

  async attribute(did: string, id: string, at?: Date): Promise<Answer<AttributeRecord>> {
    const { records } = this.mirror;
    const key = recordKey('attribute', did, records.attributeIdOf(did, id) ?? id);
    const answer = this.#answer(key, `attribute ${id} of ${did}`, at);
    if (answer.state !== 'found') return answer;
    const value: AttributeRecord = { ...answer.value, did };
    if (key.item !== id || records.get({ ...key, kind: 'history' })) value.attributeId = key.item;
    if (answer.historical && value.issuerType !== 'Revoked' && records.get(key)?.value?.issuerType === 'Revoked') {
      value.revokedSince = true;
    }
    const version = at && records.get(key, at.getTime());
    const later = version?.value?.hash === value.hash ? revisionsAfter(this.mirror, version) : [];
    if (later.length > 0) value.later = later;
    const event = value.issuerType === 'Revoked' && version && this.mirror.ledger.ofVersion(version.id);
    if (event) value.revocation = { at: iso(event.time), transaction: event.transaction };
    return { ...answer, value };
  }

  async revisions(did: string, id: string, withDates = false): Promise<Answer<DatedAttribute[]>> {
    const item = this.mirror.records.attributeIdOf(did, id) ?? id;
    const what = `the history of attribute ${id} of ${did}`;
    const shown = this.#answer(recordKey('attribute', did, item), what);
    if (shown.state !== 'found') return shown;
    const revisions = revisionsOf(this.mirror, did, item).map(({ revision }) => revision);
    return revisions.some(({ hash }) => hash === shown.value.hash)
      ? { ...shown, value: withDates ? datedByLogs(this.mirror, did, revisions) : revisions }
      : this.#lacking(what);
  }

  /** Not every timestamp is copied, so one that is not held may still exist. */
  async timestamp(hash: string): Promise<Answer<{ at: string }>> {
    const copy = copiedTimestamp(this.mirror.database, this.network.versions.timestamp, timestampIdOf(hash));
    if (copy && !copy.missingSince)
      return found({ at: copy.value.at }, { source: this.options.source, obtainedAt: copy.seenAt });
    const record = this.mirror.records.get(recordKey('timestamp', '', hash));
    return record?.value ? this.#of(record) : this.#lacking(`a timestamp of ${hash}`);
  }

  async statusList(address: StatusListAddress, at?: Date): Promise<Answer<string>> {
    const key = statusListKey(address);
    const proxy = this.#get(recordKey('proxy', address.did, address.proxyId.toLowerCase()));
    const list = this.#get(key);
    // A proxy that was removed takes its lists with it.
    if (!at && proxy?.value === null && proxy.lastSeen >= (list?.lastSeen ?? 0)) return absent(this.#provenance(proxy));
    return this.#answer(key, `the status list ${key.item} of ${address.did}`, at);
  }

  async schema(id: string): Promise<Answer<JsonObject>> {
    return this.#answer(recordKey('schema', '', id), `schema ${id}`, this.options.at);
  }

  async policies(address: string): Promise<Answer<string[]>> {
    const key = recordKey('policies', '', address.toLowerCase());
    return this.#answer(key, `the policies of ${address}`, this.options.at);
  }

  #get<Kind extends RecordKind>(key: RecordKey<Kind>): Version<Kind> | undefined {
    const { records, syncs } = this.mirror;
    const { moment } = this.options;
    // The ledger's dates reach back before the first sync, and what has no log does not.
    const isDated = moment === undefined || LISTED_KINDS.has(key.kind) || key.kind === 'proxy';
    return records.get(key, isDated ? moment : Math.max(moment, syncs.firstFinished()?.finishedAt ?? 0));
  }

  #replayed(did: string, validAt: Date, asOf: number): Answer<DidDocument> | undefined {
    const key = recordKey('did', did);
    const held = this.mirror.records.get(key);
    if (!held || this.#hidden(key, held, did)) return undefined;
    const document = replayedDocument(this.mirror, did, { asOf, validAt: validAt.getTime() });
    if (document === undefined) return undefined;
    const provenance = this.#provenance(held);
    if (asOf <= Date.parse(provenance.obtainedAt)) provenance.historical = true;
    return document ? found(document, provenance) : absent(provenance);
  }

  /** Undefined if the latest version has to answer. */
  #past<Kind extends RecordKind>(
    key: RecordKey<Kind>,
    what: string,
    time: number,
  ): Answer<RecordValues[Kind]> | undefined {
    const { records } = this.mirror;
    if (key.kind === 'status-list') {
      // A list has no log, so only a copy that was seen at or after a moment can speak for it.
      const then = this.#seenAtOrAfter(key, time);
      return then && this.#of(then, then.until !== OPEN_ENDED || then.since <= time);
    }
    const state = pastState(this.mirror, key, time);
    if (state?.certainty === 'unknown') return unavailable(whyUnknown(what, state));
    const [version, current] = [state?.id === undefined ? undefined : records.byId<Kind>(state.id), records.get(key)];
    if (!state || !current) return undefined;
    const provenance = this.#provenance(current);
    const isConfirmed = time <= Date.parse(provenance.obtainedAt) && !this.#hidden(key, current, what);
    if (state.certainty === 'latest' && (!isConfirmed || current.id !== state.id)) return undefined;
    if (state.certainty !== 'stand-in') provenance.historical = true;
    if (version?.value) return found(version.value as RecordValues[Kind], provenance);
    return key.kind === 'policies'
      ? found([] as RecordValues['policies'] as RecordValues[Kind], provenance)
      : absent(provenance);
  }

  #answer<Kind extends RecordKind>(key: RecordKey<Kind>, what: string, at?: Date): Answer<RecordValues[Kind]> {
    const then = at && this.#past(key, what, at.getTime());
    if (then) return then;

    const version = this.#get(key);
    const hidden = this.#hidden(key, version, what);
    if (hidden) return hidden;
    if (version) return this.#of(version);

    const sync = LISTED_KINDS.has(key.kind) && this.mirror.syncs.lastFinished(this.options.moment);
    if (!sync || this.#mayHaveMissed(key)) return this.#lacking(what);
    return absent({ source: this.options.source, obtainedAt: iso(sync.startedAt) });
  }

  #seenAtOrAfter<Kind extends RecordKind>(key: RecordKey<Kind>, time: number): Version<Kind> | undefined {
    const { records } = this.mirror;
    const seen = records.seenAtOrAfter(key, time);
    if (!seen || !records.hiddenBy(seen as Version)) return seen;
    return records.versions(key).find(({ id, value }) => id > seen.id && value !== null);
  }

  /** What the registry has since failed to serve may have changed. */
  #hidden(key: RecordKey, version: { lastSeen: number } | undefined, what: string): Answer<never> | undefined {
    // One request reads all of a DID's attributes, but a schema is read whether or not its list is served.
    const isCovered = key.item !== '' && (key.did !== '' || !version);
    for (const item of isCovered ? [key.item, ''] : [key.item]) {
      const gap = this.#get(gapKey({ ...key, item }));
      if (gap?.value && gap.lastSeen >= (version?.lastSeen ?? 0)) return this.#lacking(what, gap.value.reason);
    }
    return undefined;
  }

  #mayHaveMissed({ kind, did }: RecordKey): boolean {
    const { isAfterSync, moment } = this.options;
    if (isAfterSync || (moment === undefined && this.mirror.syncs.isMidChange())) return true;
    if (kind === 'attribute' && this.#get(gapKey(recordKey('history', did)))?.value) return true;
    return Boolean(this.#get(gapKey(recordKey(kind, '')))?.value);
  }

  #of<Kind extends RecordKind>(version: Version<Kind>, historical = false): Answer<RecordValues[Kind]> {
    if (this.mirror.records.hiddenBy(version as Version)) {
      return unavailable(`The ${this.options.source} holds only a node's denial of a record that exists. Sync again.`);
    }
    const provenance = { ...this.#provenance(version), ...(historical && { historical }) };
    return version.value === null ? absent(provenance) : found(version.value as RecordValues[Kind], provenance);
  }

  #provenance({ kind, lastSeen }: { kind: RecordKind; lastSeen: number }): Provenance {
    const { syncs, ledger } = this.mirror;
    const confirmedAt = LOGGED_KINDS.has(kind) && ledger.cursor() ? syncs.lastFinished()?.startedAt : 0;
    return { source: this.options.source, obtainedAt: iso(Math.max(lastSeen, confirmedAt ?? 0)) };
  }

  #lacking(what: string, why?: string): Answer<never> {
    return unavailable(`The ${this.options.source} does not hold ${what}.${why ? ` At the last sync: ${why}` : ''}`);
  }
}
