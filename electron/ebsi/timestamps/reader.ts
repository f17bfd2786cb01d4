import type { HashAlgorithm } from '@shared/timestamps';
import type { ListPage } from '@trust/records';
import { CoreTimestamps } from '../core/timestamps';
import { LegacyTimestamps } from '../legacy/timestamps';
import type { ReadOptions, RestClient } from '../rest';
import type { RecordFilter, RecordReply, TimestampReads, TimestampReply, VersionReply } from './replies';

export type { RecordReply, TimestampReply, VersionReply };

/** Timestamps and their records, on every generation. */
export class TimestampReader implements TimestampReads {
  constructor(
    private readonly rest: RestClient,
    private readonly options?: ReadOptions,
  ) {}

  async algorithms(): Promise<HashAlgorithm[]> {
    return (await (await this.#reads()).algorithms()).sort((one, other) => one.id - other.id);
  }

  async timestamp(id: string): Promise<TimestampReply | undefined> {
    return (await this.#reads()).timestamp(id);
  }

  async timestampsPage(page: number): Promise<ListPage<string>> {
    return (await this.#reads()).timestampsPage(page);
  }

  async recordsPage(page: number): Promise<ListPage<string>> {
    return (await this.#reads()).recordsPage(page);
  }

  async recordIds(filter: RecordFilter, value: string): Promise<string[]> {
    return (await this.#reads()).recordIds(filter, value);
  }

  async record(id: string): Promise<RecordReply | undefined> {
    return (await this.#reads()).record(id);
  }

  async version(id: string, number: number): Promise<VersionReply | undefined> {
    return (await this.#reads()).version(id, number);
  }

  /** Core's reads need the contracts' tables, which in turn use this reader. */
  async #reads(): Promise<TimestampReads> {
    const { rest, options } = this;
    if (rest.network.versions.timestamp !== 'core') return new LegacyTimestamps(rest, options);
    return new CoreTimestamps(rest, options);
  }
}
