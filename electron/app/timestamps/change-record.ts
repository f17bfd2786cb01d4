import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { restRecordId } from '@ebsi/timestamps/ids';
import type { RecordChange } from '@shared/api/timestamps';
import type { Review } from '@shared/review';
import { recordIdIn } from './copy-record';
import { ownedRecord, type OwnedRecord } from './owned-record';
import { addOwner, revokeOwner } from './record-owners';
import { addNote, addVersion, append, createRecord, detach, supersede } from './record-versions';

function proposalFor(
  context: Context,
  record: OwnedRecord,
  change: Extract<RecordChange, { record: string }>,
  task: Task,
): Proposal | Promise<Proposal> {
  switch (change.change) {
    case 'add-version':
      return addVersion(context, record, change, task);
    case 'append':
      return append(context, record, change, task);
    case 'detach':
      return detach(context, record, change, task);
    case 'note':
      return addNote(record, change);
    case 'add-owner':
      return addOwner(context, record, change, task);
    case 'revoke-owner':
      return revokeOwner(context, record, change, task);
  }
}

export async function changeRecord(
  context: Context,
  { as, change }: { as: string; change: RecordChange },
  task: Task,
): Promise<Review> {
  const identity = await registeredIdentity(context, as, 'keep a record', task);
  if (change.change === 'create') return propose(context, await createRecord(context, identity, change, task));
  if (change.change === 'supersede') return propose(context, await supersede(context, identity, change, task));
  const record = await ownedRecord(context, identity, recordIdIn(context, change.record), task);
  return propose(context, {
    result: { record: restRecordId(record.id) },
    ...(await proposalFor(context, record, change, task)),
  });
}
