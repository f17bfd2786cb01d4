import { timestampData } from '@app/mirror/copies/formats';
import { checkJournal } from '@app/signing/jobs/check-journal';
import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { actionStep, writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import { readSlots, slotHash } from './journal-slots';
import { activeAlgorithm } from './prepare-hashes';

const TITLE = "Anchor the journal's head";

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
    title: TITLE,
    summary: `${name} puts the hash of journal entry ${head.sequence} on the ledger, so that any later change up to that entry shows.`,
    steps: [
      writeStep(TITLE, identity, { kind: 'timestamp', hashes }),
      actionStep('Check that the anchor can be found', 'timestamps.confirmAnchor', { did, hash: head.hash }),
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
