import { writeStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import type { Intent, OutputReference } from '@ebsi/intents';
import { restRecordId } from '@ebsi/timestamps/ids';
import type { VersionReply } from '@ebsi/timestamps/replies';
import type { RecordChange } from '@shared/api/timestamps';
import { errorWith } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { plural } from '@shared/text';
import { copyRecord, recordCopies, unknownRecord, type HeldRecord } from './copy-record';

/** A record as it stands now, which an identity may change. */
export interface OwnedRecord extends HeldRecord {
  id: string;
  /** Such as "record uBiN…". */
  name: string;
  identity: Identity;
  /** The identity's key among the owners. */
  address: string;
  step(intent: Intent<OutputReference>): TransactionStep;
}

export type ChangeNamed<Name> = Extract<RecordChange, { change: Name }>;

/** Plans one kind of change to a record that exists. */
export type RecordEdit<Name> = (
  context: Context,
  record: OwnedRecord,
  change: ChangeNamed<Name>,
  task: Task,
) => Promise<Proposal>;

export const refusal = errorWith('RECORD_CHANGE_REFUSED');

export async function ownedRecord(context: Context, identity: Identity, id: string, task: Task): Promise<OwnedRecord> {
  const record = await copyRecord(context, id, task);
  if (!record) throw unknownRecord(context, id);
  recordCopies(context).follow(id);
  const owning = identity.keys.filter(({ address = '' }) => record.owners.includes(address.toLowerCase()));
  const key = owning.findLast(({ state }) => state === 'active');
  if (!key?.address) {
    throw owning.length > 0
      ? refusal(
          `The key of ${identity.name} that owns this record is retired.`,
          'Ask another owner to add its new key.',
        )
      : refusal(`${identity.name} does not own this record.`);
  }
  return {
    ...record,
    id,
    name: `record ${restRecordId(id)}`,
    identity,
    address: key.address.toLowerCase(),
    step: (intent) => writeStep(identity, intent, { keyId: key.id }),
  };
}

export function openVersion({ versions }: HeldRecord, number: number): VersionReply {
  const version = versions[number];
  if (!version)
    throw refusal(`The record has ${plural(versions.length, 'version')}, counted from 0, so no version ${number}.`);
  if (version.hashes.length === 0) throw refusal(`Version ${number} has no file left, and can never change again.`);
  return version;
}
