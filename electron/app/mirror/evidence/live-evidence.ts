import type { Context } from '@app/workspace/context';
import type { EbsiReader } from '@ebsi/reader';
import { referencesOf } from '@ebsi/references';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import { messageOf } from '@shared/errors/index';
import { recordKey, type Observation, type RecordKey, type RecordKind, type RecordValues } from '@store/mirror/records';
import { datedByLogs } from '@store/mirror/revisions';
import { absent, found, unavailable, type Answer, type Evidence, type TrustNetwork } from '@trust/evidence';
import type { Attribute, AttributeRecord, DatedAttribute, DidDocument, JsonObject } from '@trust/records';
import type { References, StatusListAddress } from '@trust/references';
import { ebsiReader } from '../clients';
import { HeldEvidence } from '../held/held-evidence';
import { mirrorOf } from '../mirror-database';
import { pastKeysKey, readDocument, readStatusList, statusListKey } from '../read-record';
import { recorder } from '../recorder';
import type { DatedReads } from './dated-reads';

/** A schema's id is the hash of its rules, so a new revision can change only annotations. */
const SCHEMA_MAX_AGE_MS = 60 * 60 * 1000;

/** Evidence from the network. Whatever it reads lands in the mirror, which in turn speaks for the past. */
export class LiveEvidence implements Evidence {
  readonly references: References;
  readonly #reader: EbsiReader;
  #dated: Promise<DatedReads> | undefined;

  constructor(
    private readonly context: Context,
    readonly network: TrustNetwork,
    private readonly options: { at?: Date; reuseMs?: number; leavesMirror?: boolean } = {},
  ) {
    this.references = referencesOf(network);
    this.#reader = ebsiReader(context);
  }

  async didDocument(did: string, validAt?: Date): Promise<Answer<DidDocument>> {
    const { at } = this.options;
    if (at && this.#isPast(at)) {
      const today = await this.#document(did);
      if (today.state !== 'found') return today;
      await (await this.#datedReads())?.date({ kind: 'did', name: did }, at);
      const then = await this.#fromMirror(async (held) => held.replayed(did, validAt));
      if (then) return then;
    }
    return this.#document(did, validAt);
  }

  #document(did: string, validAt?: Date): Promise<Answer<DidDocument>> {
    const key = validAt ? pastKeysKey(did, validAt) : recordKey('did', did);
    return this.#read<'did' | 'did-at'>(key, () => readDocument(this.#reader, key));
  }

  async issuer(did: string): Promise<Answer<{ did: string }>> {
    const answer = await this.#read(recordKey('issuer', did), async () => (await this.#reader.issuer(did)) && {});
    return answer.state === 'found' ? { ...answer, value: { did } } : answer;
  }

  async attribute(did: string, id: string, at?: Date): Promise<Answer<AttributeRecord>> {
    const answer = await this.#read(recordKey('attribute', did, id), () => this.#reader.attribute(did, id));
    if (at && this.#isPast(at)) {
      if (answer.state === 'found') await (await this.#datedReads())?.date({ kind: 'attribute', name: did }, at);
      recorder(this.context).flush();
      const past = await this.#fromMirror((held) => held.attribute(did, id, at));
      // The mirror has just seen what the network says, so if it cannot tell how things stood, nobody can.
      const isUnknown = past?.state === 'unavailable' && answer.state === 'found' && !this.options.leavesMirror;
      const isStandIn = past?.state === 'found' && past.value.later && answer.state === 'found';
      if (past && (isUnknown || isStandIn || (past.state !== 'unavailable' && past.historical))) return past;
    }
    return answer.state === 'found' ? { ...answer, value: { ...answer.value, did } } : answer;
  }

  async revisions(did: string, id: string, withDates = false): Promise<Answer<DatedAttribute[]>> {
    const answer = await this.#history(did, id);
    if (!withDates || answer.state !== 'found') return answer;
    const dated = () => this.#fromMirror(async () => datedByLogs(mirrorOf(this.context), did, answer.value));
    const known = await dated();
    if (known?.every(({ filedAt }) => filedAt !== undefined)) return { ...answer, value: known };
    await (await this.#datedReads())?.logs(new Date(answer.obtainedAt));
    return { ...answer, value: (await dated()) ?? answer.value };
  }

  /** A history only grows, so the mirror's will do while it ends with the latest revision. */
  async #history(did: string, id: string): Promise<Answer<Attribute[]>> {
    const latest = await this.#read(recordKey('attribute', did, id), () => this.#reader.attribute(did, id));
    if (latest.state !== 'found') return latest;
    const { hash } = latest.value;
    const held = await this.#fromMirror((mirror) => mirror.revisions(did, id));
    if (held?.state === 'found' && held.value.at(-1)?.hash === hash) return { ...latest, value: held.value };
    const answer = await this.#ask(() => this.#reader.history(did, id, latest.value));
    const all = answer.state === 'found' ? answer.value : [];
    if (all[0] && all.at(-1)?.hash === hash && !this.options.leavesMirror) {
      const [value, seenAt] = [{ earlier: all.slice(0, -1), latest: hash }, Date.parse(latest.obtainedAt)];
      recorder(this.context).record({ ...recordKey('history', did, all[0].hash), value, seenAt });
    }
    return answer;
  }

  timestamp(hash: string): Promise<Answer<{ at: string }>> {
    return this.#ask(async () => {
      const { timestampReads } = await import('@ebsi/timestamps/reader'); // ethers
      const reply = await timestampReads(this.#reader).timestamp(timestampIdOf(hash));
      return reply?.hash.toLowerCase() === hash ? { at: reply.at } : undefined;
    });
  }

  async statusList(address: StatusListAddress, at?: Date): Promise<Answer<string>> {
    const path = address.path.includes('?') ? address.path : undefined;
    const answer = await this.#read(statusListKey(address), () => readStatusList(this.#reader, address), path);
    return (at && (await this.#recordOfPast((held) => held.statusList(address, at)))) ?? answer;
  }

  async schema(id: string): Promise<Answer<JsonObject>> {
    const held = await this.#fromMirror((mirror) => mirror.schema(id));
    if (held?.state === 'absent' && held.historical) return held;
    if (held?.state === 'found') {
      const age = this.context.now().getTime() - Date.parse(held.obtainedAt);
      if (age >= 0 && age < SCHEMA_MAX_AGE_MS) return held;
    }
    return this.#read(recordKey('schema', '', id), () => this.#reader.schema(id));
  }

  async policies(address: string): Promise<Answer<string[]>> {
    const name = address.toLowerCase();
    const answer = await this.#read(recordKey('policies', '', name), () => this.#reader.policiesOf(address));
    const { at } = this.options;
    if (!at || !this.#isPast(at)) return answer;
    await (await this.#datedReads())?.date({ kind: 'policies', name }, at);
    return (await this.#recordOfPast((held) => held.policies(address))) ?? answer;
  }

  #isPast(moment: Date): boolean {
    return moment.getTime() < this.context.now().getTime();
  }

  #datedReads(): Promise<DatedReads> | undefined {
    const { leavesMirror, reuseMs } = this.options;
    if (leavesMirror) return undefined;
    // Reading the ledger's logs needs ethers.
    return (this.#dated ??= import('./dated-reads').then(({ DatedReads }) => new DatedReads(this.context, reuseMs)));
  }

  async #read<Kind extends RecordKind>(
    key: RecordKey<Kind>,
    request: () => Promise<RecordValues[Kind] | undefined>,
    path?: string,
  ): Promise<Answer<RecordValues[Kind]>> {
    const answer = await this.#ask(request);
    if (answer.state === 'unavailable' || this.options.leavesMirror) return answer;
    const value = answer.state === 'found' ? answer.value : null;
    recorder(this.context).record({ ...key, value, seenAt: Date.parse(answer.obtainedAt), path } as Observation);
    return answer;
  }

  async #ask<Value>(request: () => Promise<Value | undefined>): Promise<Answer<Value>> {
    const askedAt = this.context.now();
    let value: Value | undefined;
    try {
      value = await request();
    } catch (error) {
      return unavailable(messageOf(error));
    }
    const provenance = { source: 'network', obtainedAt: askedAt.toISOString() } as const;
    return value === undefined ? absent(provenance) : found(value, provenance);
  }

  async #recordOfPast<Value>(ask: (held: Evidence) => Promise<Answer<Value>>): Promise<Answer<Value> | undefined> {
    recorder(this.context).flush();
    const answer = await this.#fromMirror(ask);
    return answer && answer.state !== 'unavailable' && answer.historical ? answer : undefined;
  }

  async #fromMirror<Result>(ask: (held: HeldEvidence) => Promise<Result>): Promise<Result | undefined> {
    const { network, options } = this;
    try {
      return await ask(new HeldEvidence(() => mirrorOf(this.context), { source: 'mirror', network, at: options.at }));
    } catch {
      // The network's answer stands, and the recorder reports the mirror's fault.
      return undefined;
    }
  }
}
