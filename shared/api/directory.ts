import { z } from 'zod';
import type { DirectoryRow } from '../directory';
import { MAX_IDENTIFIERS, MAX_NAME_LENGTH } from '../names';
import type { Page } from '../registry';
import { PartyInput } from './identities';
import { LongPaging, operation, type FileHandle } from './operation';

const Cell = z.string().max(2048);
const text = z.string().max(200).default('');

export const directoryApi = {
  'directory.list': operation('read', { text, ...LongPaging }).returns<Page<DirectoryRow>>(),
  'directory.entry': operation('read', { who: PartyInput }).returns<DirectoryRow>(),
  /** What is left out stays, and an empty text removes. Without `who`, it adds an entry that awaits its DID. */
  'directory.set': operation('write', {
    who: PartyInput.optional(),
    name: z.string().max(MAX_NAME_LENGTH).optional(),
    identifiers: z.array(Cell).max(MAX_IDENTIFIERS).optional(),
    contact: Cell.optional(),
    email: Cell.optional(),
    phone: Cell.optional(),
    note: z.string().max(10_000).optional(),
    columns: z.record(Cell.min(1), Cell).optional(),
  }).returns<DirectoryRow>(),
  'directory.remove': operation('write', { who: PartyInput }).returns<null>(),
  'directory.export': operation('read', { text }).returns<FileHandle>(),
};
