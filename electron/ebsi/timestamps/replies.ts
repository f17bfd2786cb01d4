import { messageOf } from '@shared/errors/index';
import type { Json } from '@shared/review';
import type { HashAlgorithm } from '@shared/timestamps';
import { refuseDeepNesting } from '@trust/json';
import type { ListPage } from '@trust/records';

export interface TimestampReply {
  hash: string;
  /** Of its algorithm, in the multihash table. Absent for the rare ones that take several bytes. */
  code?: number;
  by: string;
  block: number;
  at: string;
  /** In hex. */
  data: string;
  transaction: string;
}

export interface RecordReply {
  owners: string[];
  formerOwners: string[];
  versionCount: number;
}

export interface VersionReply {
  hashes: string[];
  info: Json[];
}

/** `first-version` takes a hash that a record was created with, and `owner` an address. */
export type RecordFilter = 'first-version' | 'owner';

/** Ids are hex here, as on the chain. Undefined means "absent". */
export interface TimestampReads {
  algorithms(): Promise<HashAlgorithm[]>;
  timestamp(id: string): Promise<TimestampReply | undefined>;
  timestampsPage(page: number): Promise<ListPage<string>>;
  recordsPage(page: number): Promise<ListPage<string>>;
  recordIds(filter: RecordFilter, value: string): Promise<string[]>;
  record(id: string): Promise<RecordReply | undefined>;
  version(id: string, number: number): Promise<VersionReply | undefined>;
}

/** Anyone can write info. Storing or showing it recurses, and one record must not stop a sync. */
export function boundedInfo(item: Json): Json {
  try {
    refuseDeepNesting(item, 'This info is left out, since it');
    return item;
  } catch (error) {
    return messageOf(error);
  }
}
