import { randomUUID } from 'node:crypto';
import { timestampData, versionInfo } from '@app/mirror/copies/formats';
import { actionStep, outputOf, writeStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { Step } from '@app/workspace/steps';
import type { OutputReference } from '@ebsi/intents';
import { restRecordId } from '@ebsi/timestamps/ids';
import { callOf } from '@ebsi/writing/calls';
import { capabilitiesOf } from '@shared/capabilities';
import type { Identity } from '@shared/identity';
import { filesText, HASHES_PER_VERSION } from '@shared/timestamps';
import { copyRecord, heldHash, ownRecordIds } from './copy-record';
import { everyHashOf, nameOf } from './hash-content';
import { openVersion, ownedRecord, refusal, type ChangeNamed, type OwnedRecord, type RecordEdit } from './owned-record';
import { hashChange, HASHES_ARE_PUBLIC, prepareHashes, stampedBatches } from './prepare-hashes';

type Filling = Pick<ChangeNamed<'create'>, 'files' | 'algorithm' | 'note' | 'title'>;

type Place = { recordId: string | OutputReference; version: number | OutputReference };

const NO_INFO = '{}';

const infoOf = ({ title, note }: Partial<Filling>): string => versionInfo.text({ id: randomUUID(), title, note });

/** The files of one version: the first three go with the call that is asked for, and the others are appended. */
async function fill(context: Context, identity: Identity, filling: Filling, task: Task, present: string[] = []) {
  const { algorithm, distinct } = await prepareHashes(context, filling, task);
  const files = distinct.filter(({ hash }) => !present.includes(hash));
  if (files.length === 0) throw refusal('That version holds these files already.');
  if (present.length + files.length > HASHES_PER_VERSION && capabilitiesOf(context.network).limitsHashesPerVersion) {
    const remedy = 'Put the files in one archive, or spread them over several versions.';
    throw refusal(`A version holds at most ${HASHES_PER_VERSION} files, not ${present.length + files.length}.`, remedy);
  }
  const data = timestampData.text({ by: identity.did });
  const [first = [], ...later] = stampedBatches(algorithm, files, data);
  const { title, note } = filling;
  return {
    what: filesText(files.map(({ name }) => name)),
    firstHash: first[0]?.hash ?? '',
    content: { hashes: first, info: infoOf(filling) },
    appends: (step: OwnedRecord['step'], to: Place): Step[] =>
      later.map((hashes) => step({ kind: 'addToVersion', ...to, hashes, info: NO_INFO })),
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
  const { what, firstHash, content, appends, shown } = await fill(context, identity, change, task);
  const step: OwnedRecord['step'] = (intent) => writeStep(identity, intent);
  return {
    title: 'Start a record',
    summary: `${identity.name} starts a record whose first version is ${what}, and becomes its owner.`,
    steps: [
      { ...step({ kind: 'startRecord', ...content }), id: 'created' },
      actionStep('timestamps.findRecord', { mined: outputOf('created'), firstHash }, { id: 'record' }),
      ...appends(step, { recordId: outputOf('record'), version: 0 }),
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
  const { what, content, appends, shown } = await fill(context, identity, change, task);
  const intent = { kind: 'addVersion', recordId, ...content } as const;
  return {
    title: 'Add a version to a record',
    summary: `${identity.name} makes ${what} the newest version of ${record.name}.`,
    steps: [
      step(versionHash ? { kind: 'addVersionAfter', heldHash: versionHash, ...content } : intent),
      // Another owner may add a version meanwhile, so its number cannot be foretold.
      actionStep('timestamps.findVersion', { recordId, args: callOf(intent).args }, { id: 'version' }),
      ...appends(step, { recordId, version: outputOf('version') }),
    ],
    ...shown,
    result: { record: restRecordId(recordId), version: outputOf('version') },
  };
}

export async function supersede(context: Context, identity: Identity, change: ChangeNamed<'supersede'>, task: Task) {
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

export const append: RecordEdit<'append'> = async (context, record, change, task) => {
  const { hashes } = openVersion(record, change.version);
  const { what, content, appends, shown } = await fill(context, record.identity, change, task, hashes);
  const to = { recordId: record.id, version: change.version };
  return {
    title: 'Add files to a version',
    summary: `${record.identity.name} adds ${what} to version ${change.version} of ${record.name}.`,
    steps: [record.step({ kind: 'addToVersion', ...to, ...content }), ...appends(record.step, to)],
    ...shown,
  };
};

export const detach: RecordEdit<'detach'> = async (context, record, change, task) => {
  const { version: versionId, file } = change;
  const { hashes } = openVersion(record, versionId);
  const hashValue = (await everyHashOf(context, file, task)).find((hash) => hashes.includes(hash));
  const name = nameOf(file);
  if (!hashValue) throw refusal(`Version ${versionId} does not hold ${name}.`);
  return {
    title: 'Detach a file from a version',
    summary: `${record.identity.name} takes ${name} out of version ${versionId} of ${record.name}. Its timestamp stays.`,
    steps: [record.step({ kind: 'detachHash', recordId: record.id, version: versionId, hash: hashValue })],
    changes: [{ subject: `In version ${versionId}`, before: hashValue }],
    ...(hashes.length === 1 && {
      warnings: ['This is the last file of the version, which can then never change again.'],
      confirmText: 'detach',
    }),
  };
};

export const addNote: RecordEdit<'note'> = async (_context, record, { version: versionId, note }) => {
  openVersion(record, versionId);
  return {
    title: 'Add a note to a version',
    summary: `${record.identity.name} adds a note to version ${versionId} of ${record.name}.`,
    steps: [
      record.step({
        kind: 'annotateVersion',
        recordId: record.id,
        version: versionId,
        info: infoOf({ note }),
      }),
    ],
    changes: [{ subject: 'Public note', after: note }],
    warnings: ['The note is public for good. Put no personal data in it.'],
  };
};
