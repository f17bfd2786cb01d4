import { resolveParty, withParties } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import type { Context, Handlers, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { endingsApi } from '@shared/api/endings';
import type { PartyInput } from '@shared/api/identities';
import { reviewed } from '../grant/accredit';
import { reissueProposal } from '../grant/change';
import { revokeProposal } from '../revoke/revoke';
import { endingChoices } from './choices';
import { suspensionProposal } from './suspend';
import { finishingProposal, transferProposal, type TransferRequest } from './transfer';

async function readTransfer(
  context: Context,
  { as, dids, from, ...grounds }: { as: string; dids: PartyInput[]; from: PartyInput },
  task: Task,
): Promise<TransferRequest> {
  const identity = await requireIdentity(context, as, task);
  const parties = await Promise.all(dids.map(async (did) => resolveParty(context, did, { sync: true })));
  return { ...grounds, identity, parties, from: (await resolveParty(context, from, { sync: true })).did };
}

export const handlers: Handlers<typeof endingsApi> = {
  async 'endings.choices'(context, input, task) {
    const { identity, party } = await withParties(context, input, task);
    return endingChoices(context, identity, party.did, task);
  },
  'endings.suspend': async (context, input, task) =>
    propose(context, await suspensionProposal(context, await withParties(context, input, task), 'suspend', task)),
  'endings.resume': async (context, input, task) =>
    propose(context, await suspensionProposal(context, await withParties(context, input, task), 'resume', task)),

  async 'endings.retire'(context, { successor: written, ...input }, task) {
    const request = await withParties(context, input, task);
    const successor = written && (await resolveParty(context, written, { sync: true }));
    const retirement = { successor: successor || undefined };
    return propose(context, await revokeProposal(context, { ...request, retirement }, task));
  },

  'endings.reissue': async (context, input, task) =>
    reviewed(context, await reissueProposal(context, await withParties(context, input, task), task)),

  async 'endings.transfer'(context, input, task) {
    const { proposal, invitations } = await transferProposal(context, await readTransfer(context, input, task), task);
    return { review: proposal && propose(context, proposal), invitations };
  },
  'endings.finishTransfer': async (context, input, task) =>
    propose(context, await finishingProposal(context, await readTransfer(context, input, task), task)),
};
