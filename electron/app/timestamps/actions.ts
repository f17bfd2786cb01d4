import { poller, timeouts } from '@app/signing/jobs/timeouts';
import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import type { Arguments } from '@ebsi/contracts/contract';
import { recordIdOf } from '@ebsi/timestamps/record-id';
import { carries } from '@ebsi/timestamps/visibility';
import { TrustdeskError } from '@shared/errors/index';
import { copyRecord } from './copy-record';
import { readSlots } from './journal-slots';

interface Creation {
  mined: { from: string; block: number };
  firstHash: string;
}

async function findVersion(context: Context, input: { recordId: string; args: Arguments }, { task }: ActionRun) {
  const poll = poller(timeouts(context).lagMs, task.signal);
  do {
    const { versions = [] } = (await copyRecord(context, input.recordId, task)) ?? {};
    const number = versions.findIndex((version) => carries(version, input.args));
    if (number >= 0) return number;
  } while (await poll.again());
  throw new TrustdeskError('OUTCOME_UNKNOWN', 'The new version is mined, but the record does not show it yet.');
}

/** A timestamp of a known hash succeeds and changes nothing, so a receipt does not show that the slot is ours. */
async function confirmAnchor(context: Context, { did, hash }: { did: string; hash: string }, { task }: ActionRun) {
  const { anchors } = await readSlots(context, did, task);
  if (anchors.some((anchor) => anchor.hash === hash)) return;
  throw new TrustdeskError(
    'ANCHOR_REFUSED',
    'The anchor cannot be found: another transaction took its slot, or the API lags.',
    { remedy: 'Retry the job. If it stops again, abandon it and anchor again.' },
  );
}

export const actions = {
  'timestamps.findRecord': (_context: Context, { mined, firstHash }: Creation) =>
    Promise.resolve(recordIdOf(mined.from, mined.block, firstHash)),
  'timestamps.findVersion': findVersion,
  'timestamps.confirmAnchor': confirmAnchor,
} satisfies Record<string, Action>;
