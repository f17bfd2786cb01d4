import type { z } from 'zod';
import type { Context } from '../context';

/** One kind of record that colleagues share. Keep records small: two changes conflict only within one record. */
export interface RecordKind<Value = unknown> {
  /** For a conflict, such as "The name of". */
  title: string;
  /** A colleague's value is held against this before it is written. */
  shape: z.ZodType<Value>;
  /** Every record that the workspace has now. */
  read(context: Context): Iterable<[key: string, value: Value]>;
  /** Without it, colleagues' records are kept beside the workspace's own, and not among them. */
  write?(context: Context, key: string, value: Value): void;
  /** Without it, a record that is missing here is one that we lack, and never one that was removed. */
  remove?(context: Context, key: string): void;
  /** Where two changes made side by side can be joined. It must not depend on their order. */
  join?(values: Value[]): Value;
}

export const recordKind = <Value>(kind: RecordKind<Value>): RecordKind => kind;
