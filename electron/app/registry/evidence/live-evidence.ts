import type { EbsiReader } from '@ebsi/reader';
import { referencesOf } from '@ebsi/references';
import { messageOf } from '@shared/errors/index';
import { recordKey, type Observation, type RecordKey, type RecordKind, type RecordValues } from '@store/mirror/records';
import {
  absent,
  found,
  unavailable,
  type Answer,
  type Evidence,
  type StatusListAddress,
  type TrustNetwork,
} from '@trust/evidence';
import type { Attribute, AttributeRecord, DidDocument, JsonObject } from '@trust/records';
import type { References } from '@trust/references';
import type { Context } from '../../context';
import { ebsiReader } from '../../networks/clients';
import { mirrorOf } from '../mirror-database';
import { pastKeysKey, readDocument, readStatusList, statusListKey } from '../read-record';
import { HeldEvidence } from './held-evidence';
import { recorder } from './recorder';

/** A schema's id is the hash of its rules, so a new revision can change only annotations. */
const SCHEMA_MAX_AGE_MS = 60 * 60 * 1000;

/** Evidence from the network. Whatever it reads lands in the mirror, which in turn speaks for the past. */
export class LiveEvidence implements Evidence {
  readonly references: References;
  readonly #reader: EbsiReader;

  constructor(
    private readonly context: Context,
    readonly network: TrustNetwork,
    private readonly leavesMirror = false,
  ) {
    this.references = referencesOf(network);
    this.#reader = ebsiReader(context);
  }

  didDocument(did: string, validAt?: Date): Promise<Answer<DidDocument>> {
    const key = validAt ? pastKeysKey(did, validAt) : recordKey('did', did);
    return this.#read<'did' | 'did-at'>(key, () => readDocument(this.#reader, key));
  }

  async issuer(did: string): Promise<Answer<{ did: string }>> {
    const answer = await this.#read(recordKey('issuer', did), async () => (await this.#reader.issuer(did)) && {});
    return answer.state === 'found' ? { ...answer, value: { did } } : answer;
  }

  async attribute(did: string, id: string, at?: Date): Promise<Answer<AttributeRecord>> {
    const answer = await this.#read(recordKey('attribute', did, id), () => this.#reader.attribute(did, id));
    const past = at && (await this.#recordOfPast((held) => held.attribute(did, id, at)));
    return past ?? (answer.state === 'found' ? { ...answer, value: { ...answer.value, did } } : answer);
  }

  revisions(did: string, id: string): Promise<Answer<Attribute[]>> {
    return this.#ask(() => this.#reader.revisions(did, id));
  }

  timestamp(hash: string): Promise<Answer<{ at: string }>> {
    return this.#ask(async () => {
      const { timestampIdOf } = await import('@ebsi/timestamps/ids');
      const { TimestampReader } = await import('@ebsi/timestamps/reader');
      const reply = await new TimestampReader(this.#reader).timestamp(timestampIdOf(hash));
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
    if (held?.state === 'found') {
      const age = this.context.now().getTime() - Date.parse(held.obtainedAt);
      if (age >= 0 && age < SCHEMA_MAX_AGE_MS) return held;
    }
    return this.#read(recordKey('schema', '', id), () => this.#reader.schema(id));
  }

  policies(address: string): Promise<Answer<string[]>> {
    return this.#read(recordKey('policies', '', address.toLowerCase()), () => this.#reader.policiesOf(address));
  }

  async #read<Kind extends RecordKind>(
    key: RecordKey<Kind>,
    request: () => Promise<RecordValues[Kind] | undefined>,
    path?: string,
  ): Promise<Answer<RecordValues[Kind]>> {
    const answer = await this.#ask(request);
    if (answer.state === 'unavailable' || this.leavesMirror) return answer;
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

  async #fromMirror<Value>(ask: (held: Evidence) => Promise<Answer<Value>>): Promise<Answer<Value> | undefined> {
    try {
      return await ask(new HeldEvidence(() => mirrorOf(this.context), { source: 'mirror', network: this.network }));
    } catch {
      // The network's answer stands, and the recorder reports the mirror's fault.
      return undefined;
    }
  }
}
