import { randomUUID } from 'node:crypto';
import type { Arguments } from '@ebsi/contracts/contract';
import { restRecordId } from '@ebsi/timestamps/ids';
import type { RecordChange } from '@shared/api/timestamps';
import type { Identity } from '@shared/identity';
import type { Task } from '@shared/progress';
import { filesText, HASHES_PER_VERSION } from '@shared/timestamps';
import type { Context } from '../context';
import { mapFew } from '../copies/refresh';
import { outputOf, type Proposal, type Step } from '../jobs/proposal';
import { copyRecord, heldHash, ownRecordIds } from './copy-record';
import { timestampData, versionInfo } from './formats';
import { everyHashOf, nameOf } from './hash-content';
import { openVersion, ownedRecord, refusal, type OwnedRecord } from './owned-record';
import { hashArguments, hashChange, HASHES_ARE_PUBLIC, inBatches, namesOf } from './prepare-hashes';
import { prepareHashes, timestampStep } from './prepare-hashes';

type Change<Name> = Extract<RecordChange, { change: Name }>;
type Filling = Pick<Change<'create'>, 'files' | 'algorithm' | 'note' | 'title'>;

const NO_INFO = '0x7b7d';
const ANY_RECORD = `0x${'0'.repeat(64)}`;

const infoOf = ({ title, note }: Partial<Filling>): string => versionInfo.hex({ id: randomUUID(), title, note });

/** The files of one version: the first three go with the call that is asked for, and the others are appended. */
async function fill(context: Context, identity: Identity, filling: Filling, task: Task, present: string[] = []) {
  const { algorithm, distinct } = await prepareHashes(context, filling, task);
  const files = distinct.filter(({ hash }) => !present.includes(hash));
  if (files.length === 0) throw refusal('That version holds these files already.');
  if (present.length + files.length > HASHES_PER_VERSION && context.network.versions.timestamp !== 'v3') {
    const remedy = 'Put the files in one archive, or spread them over several versions.';
    throw refusal(`A version holds at most ${HASHES_PER_VERSION} files, not ${present.length + files.length}.`, remedy);
  }
  const data = timestampData.hex({ by: identity.did });
  const [first = [], ...later] = inBatches(files);
  const { title, note } = filling;
  return {
    what: filesText(files.map(({ name }) => name)),
    firstHash: first[0]?.hash ?? '',
    args: { ...hashArguments(algorithm, first, data), versionInfo: infoOf(filling) } as Arguments,
    appends: (step: OwnedRecord['step'], to: Arguments): Step[] =>
      later.map((batch) =>
        step(`Add ${namesOf(batch)}`, 'appendRecordVersionHashes', {
          ...to,
          ...hashArguments(algorithm, batch, data),
          versionInfo: NO_INFO,
        }),
      ),
    shown: {
      changes: [
        ...(title ? [{ subject: 'Public title', after: title }] : []),
        ...(note ? [{ subject: 'Public note', after: note }] : []),
        ...files.map((file) => hashChange(algorithm, file)),
      ],
      warnings: [HASHES_ARE_PUBLIC],
    },
  };
}

export async function createRecord(
  context: Context,
  identity: Identity,
  change: Filling,
  task: Task,
): Promise<Proposal> {
  const { what, firstHash, args, appends, shown } = await fill(context, identity, change, task);
  const step: OwnedRecord['step'] = (...call) => timestampStep(identity, ...call);
  return {
    title: 'Start a record',
    summary: `${identity.name} starts a record whose first version is ${what}, and becomes its owner.`,
    steps: [
      { ...step(`Start a record with ${what}`, 'timestampRecordHashes', args), id: 'created' },
      {
        kind: 'action',
        id: 'record',
        title: "Work out the record's id",
        action: 'timestamps.findRecord',
        input: { mined: outputOf('created'), firstHash },
      },
      ...appends(step, { recordId: { ...outputOf('record'), standIn: ANY_RECORD }, versionId: 0 }),
    ],
    ...shown,
    result: { record: outputOf('record') },
  };
}

/** `versionHash` names the record by a file that it holds, in place of its id. */
export async function addVersion(
  context: Context,
  record: OwnedRecord,
  change: Filling,
  task: Task,
  versionHash?: string,
): Promise<Proposal> {
  const { id: recordId, identity, step } = record;
  const { what, args, appends, shown } = await fill(context, identity, change, task);
  const title = `Add a version with ${what}`;
  return {
    title: 'Add a version to a record',
    summary: `${identity.name} makes ${what} the newest version of ${record.name}.`,
    steps: [
      versionHash
        ? step(title, 'timestampVersionHashes', { versionHash, ...args })
        : step(title, 'timestampRecordVersionHashes', { recordId, ...args }),
      // Another owner may add a version meanwhile, so its number cannot be foretold.
      {
        kind: 'action',
        id: 'version',
        title: "Find the version's number",
        action: 'timestamps.findVersion',
        input: { recordId, args },
      },
      ...appends(step, { recordId, versionId: { ...outputOf('version'), standIn: 0 } }),
    ],
    ...shown,
    result: { record: restRecordId(recordId), version: outputOf('version') },
  };
}

export async function supersede(context: Context, identity: Identity, change: Change<'supersede'>, task: Task) {
  const hashes = await everyHashOf(context, change.after, task);
  const holders = await mapFew(await ownRecordIds(context, task), async (id) => {
    const held = await copyRecord(context, id, task);
    const hash = held && heldHash(held, hashes);
    return hash ? [{ id, hash }] : [];
  });
  const [holder, another] = holders.flat();
  if (!holder || another) {
    const count = another ? 'several records' : "none of this workspace's records";
    throw refusal(`${nameOf(change.after)} is in ${count}.`, 'Name the record by its id.');
  }
  return addVersion(context, await ownedRecord(context, identity, holder.id, task), change, task, holder.hash);
}

export async function append(
  context: Context,
  record: OwnedRecord,
  change: Change<'append'>,
  task: Task,
): Promise<Proposal> {
  const { hashes } = openVersion(record, change.version);
  const { what, args, appends, shown } = await fill(context, record.identity, change, task, hashes);
  const to = { recordId: record.id, versionId: change.version };
  return {
    title: 'Add files to a version',
    summary: `${record.identity.name} adds ${what} to version ${change.version} of ${record.name}.`,
    steps: [record.step(`Add ${what}`, 'appendRecordVersionHashes', { ...to, ...args }), ...appends(record.step, to)],
    ...shown,
  };
}

export async function detach(
  context: Context,
  record: OwnedRecord,
  change: Change<'detach'>,
  task: Task,
): Promise<Proposal> {
  const { version: versionId, file } = change;
  const { hashes } = openVersion(record, versionId);
  const hashValue = (await everyHashOf(context, file, task)).find((hash) => hashes.includes(hash));
  const name = nameOf(file);
  if (!hashValue) throw refusal(`Version ${versionId} does not hold ${name}.`);
  return {
    title: 'Detach a file from a version',
    summary: `${record.identity.name} takes ${name} out of version ${versionId} of ${record.name}. Its timestamp stays.`,
    steps: [record.step(`Detach ${name}`, 'detachRecordVersionHash', { recordId: record.id, versionId, hashValue })],
    changes: [{ subject: `In version ${versionId}`, before: hashValue }],
    ...(hashes.length === 1 && {
      warnings: ['This is the last file of the version, which can then never change again.'],
      confirmText: 'detach',
    }),
  };
}

export function addNote(record: OwnedRecord, { version: versionId, note }: Change<'note'>): Proposal {
  openVersion(record, versionId);
  const args = { recordId: record.id, versionId, versionInfo: infoOf({ note }) };
  return {
    title: 'Add a note to a version',
    summary: `${record.identity.name} adds a note to version ${versionId} of ${record.name}.`,
    steps: [record.step('Add a note', 'insertRecordVersionInfo', args)],
    changes: [{ subject: 'Public note', after: note }],
    warnings: ['The note is public for good. Put no personal data in it.'],
  };
}
