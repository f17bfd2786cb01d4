import { z } from 'zod';
import { annotations } from '@app/mirror/names/naming';
import { journalStore } from '@app/signing/journal';
import { directory } from '@app/workspace/stores/directory';
import { invitationStore } from '@app/workspace/stores/invitations';
import { recordKind, type RecordKind } from '@app/workspace/stores/record-kind';
import { JournalEntry } from '@shared/api/jobs';
import { campaignKind, reminderKind } from '../campaign/shared-records';
import { campaignStore } from '../campaign/store';
import { directoryKind } from '../directory/shared-records';
import { invitationKind, invitationProgressKind } from '../invitations/shared-records';

const annotationKind = (field: 'name' | 'note'): RecordKind =>
  recordKind({
    title: `The ${field} of`,
    shape: z.string(),
    read: (context) =>
      annotations(context)
        .list()
        .flatMap((annotation): [string, string][] => (annotation[field] ? [[annotation.did, annotation[field]]] : [])),
    write: (context, did, text) => annotations(context).set(did, { [field]: text }),
    remove: (context, did) => annotations(context).set(did, { [field]: '' }),
  });

/** Where the kinds below are kept. */
export const SHARED_STORES = [annotations, directory, invitationStore, campaignStore, journalStore];

/**
 * What colleagues share, in the order in which it is written. The names are stored, so they never change. A kind that
 * this Trustdesk does not know is kept and passed on.
 */
export const RECORD_KINDS: Record<string, RecordKind> = {
  name: annotationKind('name'),
  note: annotationKind('note'),
  directory: directoryKind,
  invitation: invitationKind,
  'invitation-progress': invitationProgressKind,
  campaign: campaignKind,
  reminder: reminderKind,
  // Each workspace has a chain of its own. The entries hold the reasons too.
  journal: recordKind({
    title: 'The journal entry',
    shape: JournalEntry,
    *read(context) {
      for (const batch of journalStore(context).batches())
        for (const entry of batch) if (entry.kind !== 'records') yield [entry.hash, entry];
    },
  }),
};
