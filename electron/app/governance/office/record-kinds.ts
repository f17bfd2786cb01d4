import { JournalEntryShape } from '@app/signing/jobs/journal-file';
import { journalStore } from '@app/signing/journal';
import { recordKind, type RecordKind } from '@app/workspace/stores/record-kind';
import { campaignKind, reminderKind } from '../campaign/shared-records';
import { directoryKind } from '../directory/shared-records';
import { invitationKind, invitationProgressKind } from '../invitations/shared-records';
import { annotationKind } from './annotation-records';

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
    shape: JournalEntryShape,
    *read(context) {
      for (const batch of journalStore(context).batches())
        for (const entry of batch) if (entry.kind !== 'records') yield [entry.hash, entry];
    },
  }),
};
