import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';
import { secondsOf } from '@trust/time';
import { describeList, statusListStore } from '../status/lists';
import { refreshList } from '../status/sign-list';
import { packRecords } from './records';
import { draftSignedList } from './signed-list';

/** Once its key has ended, a list that the host still serves would fail every credential in it. */
async function awaitLists(context: Context, { did }: { did: string }, { task }: ActionRun): Promise<void> {
  for (const { id, publishedRevision } of statusListStore(context).list(did)) {
    if (publishedRevision === 0) continue;
    const { state, prefix, problem = '' } = describeList(context, await refreshList(context, id, task));
    if (state === 'published') continue;
    const message = `The old signing key stands until verifiers get the status list ${id} as the new key signed it. ${problem}`;
    throw new TrustdeskError('JOB_STATE', message.trim(), {
      remedy: `Export the list, upload it to ${prefix}, then retry the job.`,
    });
  }
}

export const actions = {
  'handover.pack': packRecords,
  'handover.draftList': draftSignedList,
  'handover.awaitLists': awaitLists,
  'handover.now': async (context: Context) => secondsOf(context.now()),
} satisfies Record<string, Action>;
