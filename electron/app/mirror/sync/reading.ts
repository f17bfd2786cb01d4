import { MissingRecord } from '@ebsi/absence';
import type { EbsiReader } from '@ebsi/reader';
import { TrustdeskError } from '@shared/errors/index';
import type { RecordReader } from '@store/mirror/record-reader';
import { gapKey, type Observation, type RecordKey, type RecordKind, type RecordValues } from '@store/mirror/records';
import { Outage } from './sync-http';

export interface Source {
  reader: EbsiReader;
  records: RecordReader;
  now(): number;
  /** Read again what cannot have changed unless the registry rewrote it. */
  full?: boolean;
}

/**
 * What is written down as a gap, where it would otherwise fail the reading. Each includes the one before. A gap hides
 * what was held, so `new-junk` allows one only where nothing is.
 */
export type Tolerance = 'nothing' | 'new-junk' | 'junk' | 'server-faults';

/** The registry answered, but with something that we cannot use. */
export const isJunk = (error: unknown): error is TrustdeskError =>
  error instanceof TrustdeskError &&
  !(error instanceof Outage) &&
  ['REPLY_UNUSABLE', 'NETWORK_UNAVAILABLE', 'LIMIT_EXCEEDED'].includes(error.code);

export const isServerFault = (error: unknown): error is Outage => error instanceof Outage && error.fault === 'server';

/** The requests for one thing, such as an issuer. What they find is stored together or not at all. */
export class Reading {
  readonly observations: Observation[] = [];
  readonly startedAt: number;

  constructor(
    readonly source: Source,
    private readonly tolerance: Tolerance,
  ) {
    this.startedAt = source.now();
  }

  note<Kind extends RecordKind>(
    key: RecordKey<Kind>,
    value: RecordValues[Kind] | undefined,
    seenAt = this.startedAt,
  ): void {
    this.observations.push({ ...key, value: value ?? null, seenAt } as Observation);
  }

  /** Undefined if the registry would not serve `key` in a usable form, which is then noted as a gap. */
  async attempt<Value>(key: RecordKey, request: () => Promise<Value>): Promise<{ value: Value } | undefined> {
    const gap = gapKey(key);
    const isKnownGap = Boolean(this.source.records.get(gap)?.value);
    try {
      const value = await request();
      const hasFailedHere = this.observations.some(
        ({ kind, item, value }) => kind === 'gap' && item === gap.item && value,
      );
      if (isKnownGap && !hasFailedHere) this.note(gap, undefined);
      return { value };
    } catch (error) {
      if (!this.#tolerates(error, key, isKnownGap ? 'server-faults' : this.tolerance)) throw error;
      this.note(gap, { reason: (error as Error).message, ...(error instanceof MissingRecord && { isMissing: true }) });
      return undefined;
    }
  }

  async read<Kind extends RecordKind>(
    key: RecordKey<Kind>,
    request: () => Promise<RecordValues[Kind] | undefined>,
  ): Promise<void> {
    const answer = await this.attempt(key, request);
    if (answer) this.note(key, answer.value);
  }

  #tolerates(error: unknown, key: RecordKey, tolerance: Tolerance): boolean {
    if (!isJunk(error)) return isServerFault(error) && tolerance === 'server-faults';
    if (tolerance !== 'new-junk') return tolerance !== 'nothing';
    const { records } = this.source;
    return key.item ? !records.get(key)?.value : records.ofDid(key.kind, key.did).length === 0;
  }
}
