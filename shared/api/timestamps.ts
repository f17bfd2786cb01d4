import { z } from 'zod';
import type { CopiesSync, Reach } from '../copies';
import type { Page } from '../registry';
import type { Review } from '../review';
import {
  MAX_FILES,
  MAX_NOTE_LENGTH,
  type FileCheck,
  type HashAlgorithm,
  type RecordSummary,
  type Timestamp,
  type TimestampRecord,
} from '../timestamps';
import { IdentityName, PartyInput } from './identities';
import { FileHandle, operation, Paging } from './operation';

/** Answers from the mirror, and opens no socket. */
export const offlineField = { offline: z.boolean().default(false) };

/** A file, or its hash in hex where the file is elsewhere. */
const Content = z.union([FileHandle, z.strictObject({ hash: z.string().max(300) })]);
export type Content = z.infer<typeof Content>;

const as = IdentityName;
const files = z.array(Content).min(1).max(MAX_FILES);
const algorithm = z.string().max(64).optional();
const Note = z.string().trim().min(1).max(MAX_NOTE_LENGTH);
const record = z.string().max(200);
const version = z.int().min(0);
const Time = z.iso.datetime({ offset: true });
const content = { files, algorithm, note: Note.optional() };

const RecordChange = z.discriminatedUnion('change', [
  z.strictObject({ change: z.literal('create'), title: z.string().trim().min(1).max(200).optional(), ...content }),
  z.strictObject({ change: z.literal('add-version'), record, ...content }),
  /** A new version of the one record that holds `after`. */
  z.strictObject({ change: z.literal('supersede'), after: Content, ...content }),
  z.strictObject({ change: z.literal('append'), record, version, ...content }),
  z.strictObject({ change: z.literal('detach'), record, version, file: Content }),
  z.strictObject({ change: z.literal('note'), record, version, note: Note }),
  /** An owner is an address, or whoever has one. */
  z.strictObject({
    change: z.literal('add-owner'),
    record,
    owner: PartyInput,
    from: Time.optional(),
    until: Time.optional(),
  }),
  z.strictObject({ change: z.literal('revoke-owner'), record, owner: PartyInput }),
]);
export type RecordChange = z.infer<typeof RecordChange>;

const AlgorithmChange = z.strictObject({
  as,
  /** Without it, a new one is added. With it, what is left out stays as it is. */
  id: z.int().min(0).optional(),
  multihash: z.string().trim().min(1).max(64).optional(),
  bits: z.int().min(8).max(8192).multipleOf(8).optional(),
  ianaName: z.string().trim().min(1).max(64).optional(),
  oid: z.string().trim().max(128).optional(),
  active: z.boolean().optional(),
});
export type AlgorithmChange = z.infer<typeof AlgorithmChange>;

/** There is no review if everything is timestamped already. */
export interface Stamping {
  review?: Review;
  files: { name: string; hash: string; earlier?: Timestamp }[];
}

export const timestampsApi = {
  'timestamps.add': operation('read', { as, ...content }).returns<Stamping>(),
  /** In the order of `files`. */
  'timestamps.check': operation('read', { files, algorithm, ...offlineField }).returns<FileCheck[]>(),
  /** What the mirror holds, newest first. */
  'timestamps.list': operation('read', {
    search: z.string().max(300).optional(),
    anchors: z.boolean().optional(),
    ...Paging,
  }).returns<Page<Timestamp>>(),

  'timestamps.anchorFile': operation('read', {
    as,
    kind: z.enum(['snapshot', 'report']),
    file: FileHandle,
  }).returns<Stamping>(),
  'timestamps.anchorJournal': operation('read', { as }).returns<{
    review: Review;
    sequence: number;
    hash: string;
  }>(),
  /** For an open snapshot. The network is asked only if it is the selected one. */
  'timestamps.snapshotAnchor': operation('read', {
    snapshot: z.string().max(64),
    ...offlineField,
  }).returns<FileCheck>(),

  /** Reads again those that this workspace owns or has looked at, then lists all that the mirror holds. */
  'timestamps.records': operation('read', {
    ...offlineField,
    /** Only those that hold it. The network finds a record by its first version alone. */

    file: Content.optional(),
  }).returns<Reach & { items: RecordSummary[] }>(),
  'timestamps.record': operation('read', { record, ...offlineField }).returns<Reach & TimestampRecord>(),
  /** The finished job's `result` is `{ record }`. */
  'timestamps.changeRecord': operation('read', { as, change: RecordChange }).returns<Review>(),

  'timestamps.algorithms': operation('read', offlineField).returns<Reach & { items: HashAlgorithm[] }>(),
  /** Null if every credential has a timestamp. */
  'timestamps.stampRegister': operation('write', {
    as,
    batch: z.string().max(100).optional(),
  }).returns<Review | null>(),
  'timestamps.changeAlgorithm': operation('read', AlgorithmChange).returns<Review>(),
  /** Mirrors timestamps, records and case files: those that concern this workspace, and the others if few or `all`. */
  'copies.sync': operation('write', { all: z.boolean().default(false) }).returns<CopiesSync>(),
};
