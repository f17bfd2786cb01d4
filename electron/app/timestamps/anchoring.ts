import { timestampData } from '@app/mirror/copies/formats';
import { mirroredAnchor } from '@app/mirror/copies/mirrored-anchor';
import { heldSnapshot } from '@app/mirror/held-snapshots';
import { openSnapshot } from '@app/mirror/snapshots/open-snapshot';
import { profileAt } from '@app/mirror/trust-network';
import { checkJournal } from '@app/signing/jobs/check-journal';
import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { actionStep, writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { FileHandle } from '@shared/api/operation';
import type { Stamping } from '@shared/api/timestamps';
import { TrustdeskError } from '@shared/errors/index';
import type { FileCheck } from '@shared/timestamps';
import { addTimestamps } from './add-timestamps';
import { checkFiles } from './check-files';
import { readSlots, slotHash } from './journal-slots';
import { activeAlgorithm } from './prepare-hashes';

/** A snapshot is checked first: its readers look for the anchor on the network that it names. */
export async function anchorFile(
  context: Context,
  { as, kind, file }: { as: string; kind: 'snapshot' | 'report'; file: FileHandle },
  task: Task,
): Promise<Stamping> {
  if (kind === 'snapshot') {
    const { network } = await openSnapshot(context, fileExchange(context).pathOf(file), task, file.name);
    if (network.baseUrl !== context.network.baseUrl) {
      throw new TrustdeskError(
        'ANCHOR_REFUSED',
        `${file.name} is a snapshot of ${network.name}, not of ${context.network.name}.`,
        { remedy: 'Select that network, or timestamp it here like any other file.' },
      );
    }
  }
  return addTimestamps(context, { as, files: [file], anchor: kind }, task);
}

export async function anchorJournal(context: Context, { as }: { as: string }, task: Task) {
  const identity = await registeredIdentity(context, as, 'anchor', task);
  const { id: algorithm } = await activeAlgorithm(context, undefined, task);
  const { head, first, faults } = await checkJournal(context, {}, task);
  if (!head || !first) {
    throw new TrustdeskError('ANCHOR_REFUSED', 'The journal is empty.', {
      remedy: 'Anchor it once something has been signed.',
    });
  }
  const { did, name } = identity;
  const { free: slot } = await readSlots(context, did, task);
  const anchor = { by: did, anchor: 'journal' } as const;
  const hashes = [
    { algorithm, hash: `0x${head.hash}`, data: timestampData.text({ ...anchor, note: `Entry ${head.sequence}` }) },
    { algorithm, hash: slotHash(did, slot), data: timestampData.text({ ...anchor, head: { ...head, first } }) },
  ];
  const review = propose(context, {
    title: "Anchor the journal's head",
    summary: `${name} puts the hash of journal entry ${head.sequence} on the ledger, so that any later change up to that entry shows.`,
    steps: [
      writeStep(identity, { kind: 'timestamp', hashes }),
      actionStep('timestamps.confirmAnchor', { did, hash: head.hash }),
    ],
    changes: [{ subject: `Entry ${head.sequence}`, after: head.hash }],
    warnings: [
      'The hash, the number of entries and your DID are public for good. The entries stay on this computer.',
      // After a restored backup this is the only way to protect what follows, so it is not refused.
      ...faults.slice(0, 1).map((fault) => `The journal is not intact, and an anchor will not mend that. ${fault}`),
    ],
    confirmText: faults.length > 0 ? 'anchor' : undefined,
  });
  return { review, ...head };
}

/** A snapshot can name any address, so only the selected network is ever asked. */
export async function snapshotAnchor(
  context: Context,
  { snapshot, offline }: { snapshot: string; offline: boolean },
  task: Task,
): Promise<FileCheck> {
  const { id, fileName: file, network } = heldSnapshot(context, snapshot).info;
  if (network.baseUrl === context.network.baseUrl) {
    const [check] = await checkFiles(context, { files: [{ hash: id }], offline }, task);
    if (check) return { ...check, file };
  }
  const timestamp = await mirroredAnchor(context, await profileAt(context, network), id);
  const message = timestamp ? "This is the mirror's copy." : `Select ${network.name} to ask it for an anchor.`;
  const status = timestamp ? 'timestamped' : 'undetermined';
  return { file, hash: `0x${id}`, status, message, timestamp, source: 'mirror' };
}
