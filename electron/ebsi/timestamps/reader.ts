import type { ReadOptions, RestClient } from '../rest';
import { CoreTimestamps } from './core-reads';
import { LegacyTimestamps } from './legacy-reads';
import type { TimestampReads } from './replies';

/** Timestamps and their records, on every generation. */
export const timestampReads = (rest: RestClient, options?: ReadOptions): TimestampReads =>
  new (rest.network.versions.timestamp === 'core' ? CoreTimestamps : LegacyTimestamps)(rest, options);
