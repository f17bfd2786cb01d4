import { z } from 'zod';
import { readFingerprint, type ListCheck, type ListUpdate, type StoredList } from '../trusted-lists';
import { FileHandle, NoInput, operation } from './operation';

const Name = z.string().min(1).max(200);
const Address = z.url({ protocol: /^https?$/, error: 'Give an address that begins with https://' }).max(2000);

const Fingerprint = z
  .string()
  .transform((text) => readFingerprint(text) ?? '')
  .pipe(z.string().min(1, 'A SHA-256 fingerprint has 64 hex digits'));

const vouching = {
  /** Who may sign the list: files of certificates, or their fingerprints. */
  signers: z
    .array(z.union([Fingerprint, FileHandle]))
    .max(100)
    .default([]),
  /** Earlier issues of a list of lists, which lead from those signers to its own. */
  pivots: z.array(FileHandle).max(20).default([]),
};

export const trustListsApi = {
  'trust-lists.list': operation('read', NoInput).returns<StoredList[]>(),
  /** A list of lists that comes from an address brings its national lists, each with an outcome of its own. */
  'trust-lists.add': operation('write', {
    source: z.union([Address, FileHandle]),
    name: z
      .string()
      .regex(/^\w[\w.-]{0,63}$/, 'A name has letters, digits, dots and hyphens')
      .optional(),
    /** The notice in the Official Journal that gives the signers. The pivots since then are fetched. */
    journal: Address.optional(),
    ...vouching,
  }).returns<ListUpdate[]>(),
  /** One list or all, from their addresses, or one from a file. */
  'trust-lists.update': operation('write', { name: Name.optional(), file: FileHandle.optional() }).returns<
    ListUpdate[]
  >(),
  /** Gives the names of all that went: a list of lists takes its national lists along. */
  'trust-lists.remove': operation('write', { name: Name }).returns<string[]>(),
  /** Stores nothing, and contacts nobody. */
  'trust-lists.check': operation('read', {
    file: FileHandle,
    at: z.iso.datetime().optional(),
    ...vouching,
  }).returns<ListCheck>(),
};
