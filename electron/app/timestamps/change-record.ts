import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import type { Context, Task } from '@app/workspace/context';
import { restRecordId } from '@ebsi/timestamps/ids';
import type { RecordChange } from '@shared/api/timestamps';
import type { Review } from '@shared/review';
import { recordIdIn } from './copy-record';
import { ownedRecord, type RecordEdit } from './owned-record';
import { addOwner, revokeOwner } from './record-owners';
import { addNote, addVersion, append, createRecord, detach, supersede } from './record-versions';

type EditName = Exclude<RecordChange['change'], 'create' | 'supersede'>;

const EDITS: { [Name in EditName]: RecordEdit<Name> } = {
  'add-version': addVersion,
  append,
  detach,
  note: addNote,
  'add-owner': addOwner,
  'revoke-owner': revokeOwner,
};

export async function changeRecord(
  context: Context,
  { as, change }: { as: string; change: RecordChange },
  task: Task,
): Promise<Review> {
  const identity = await registeredIdentity(context, as, 'keep a record', task);
  if (change.change === 'create') return propose(context, await createRecord(context, identity, change, task));
  if (change.change === 'supersede') return propose(context, await supersede(context, identity, change, task));
  const record = await ownedRecord(context, identity, recordIdIn(context, change.record), task);
  const proposal = await (EDITS[change.change] as RecordEdit<EditName>)(context, record, change, task);
  return propose(context, { result: { record: restRecordId(record.id) }, ...proposal });
}
