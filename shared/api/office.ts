import { z } from 'zod';
import type { Member } from '../approvals';
import type { ErrorBody } from '../errors/index';
import type { Page } from '../registry';
import type { Json } from '../review';
import { plural } from '../text';
import { IdentityName, PartyInput } from './identities';
import type { JournalEntry } from './jobs';
import { FileHandle, NoInput, operation, Paging } from './operation';

export const RECORDS_EXTENSION = '.tdoffice';

/** `inTeam`: a colleague for as long as they are in a team of this workspace. */
export type Colleague = Member & { inTeam: boolean };

/** One record that two people changed, neither knowing of the other. The first version is the one in use. */
export interface Conflict {
  what: string;
  key: string;
  versions: { id: string; value: Json; by: string; at: string }[];
}

export type Merged = { name: string; from: string; added: number } | { name: string; error: ErrorBody };

export const mergedText = (merged: Merged): string =>
  'error' in merged
    ? `${merged.error.message} ${merged.error.remedy}`
    : `${merged.name}, from ${merged.from}: ${merged.added > 0 ? plural(merged.added, 'new record') : 'nothing new'}.`;

export const officeApi = {
  'office.colleagues': operation('read', NoInput).returns<Colleague[]>(),
  'office.add': operation('write', { person: PartyInput }).returns<Colleague>(),
  'office.remove': operation('write', { person: IdentityName }).returns<null>(),
  'office.export': operation('sign', { as: IdentityName }).returns<{
    file: FileHandle;
    /** What the file holds, for whoever writes it into a shared folder. */
    text: string;
    records: number;
    to: string[];
  }>(),
  /** A file that cannot be used is reported, and the others are merged. */
  'office.merge': operation('write', { as: IdentityName, files: z.array(FileHandle).max(200) }).returns<Merged[]>(),
  'office.conflicts': operation('read', NoInput).returns<Conflict[]>(),
  'office.keep': operation('write', { as: IdentityName, version: z.string().regex(/^[\da-f]{8,64}$/) }).returns<null>(),
  /** The entries of every journal that was shared, newest first, each with the colleague who brought it in. */
  'office.journal': operation('read', { search: z.string().max(200).default(''), ...Paging }).returns<
    Page<JournalEntry & { by: string }>
  >(),
};
