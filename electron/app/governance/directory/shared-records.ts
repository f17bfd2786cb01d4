import { z } from 'zod';
import { directory } from '@app/workspace/stores/directory';
import { recordKind } from '@app/workspace/stores/record-kind';
import type { DirectoryEntry } from '@shared/directory';

const text = z.string();

export const directoryKind = recordKind<Omit<DirectoryEntry, 'id'>>({
  title: 'The directory entry of',
  shape: z.object({
    did: text.optional(),
    name: text.optional(),
    identifiers: z.array(text),
    contact: text.optional(),
    email: text.optional(),
    phone: text.optional(),
    note: text.optional(),
    columns: z.record(text, text),
    formerNames: z.array(z.object({ name: text, until: z.iso.datetime() })),
  }),
  read: (context) =>
    directory(context)
      .list()
      .map(({ id, ...entry }) => [id, entry]),
  // An entry with a DID is filed under it, so that a colleague's record cannot give one DID's name to another.
  write: (context, id, entry) => directory(context).put({ ...entry, id, did: id.startsWith('did:') ? id : undefined }),
  remove: (context, id) => directory(context).remove(id),
});
