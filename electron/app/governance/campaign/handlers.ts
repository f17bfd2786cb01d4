import { named } from '@app/mirror/names/named';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import type { Context, Handlers, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { campaignsApi } from '@shared/api/campaigns';
import type { PartyInput } from '@shared/api/identities';
import { isWaiting } from '@shared/campaigns';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError, wentUnanswered } from '@shared/errors/index';
import { attentionOf, describeDue, dueRows } from './due';
import { describeCampaign, membersOf, refreshCampaign, requireCampaign } from './follow';
import { addressesOf, chaseList, messageArchive } from './messages';
import { signedByEndedKeys } from './signed-by-ended-keys';
import { planCampaign } from './start';
import { campaignStore } from './store';

async function didsOf(context: Context, parties: PartyInput[] | undefined): Promise<string[] | undefined> {
  if (!parties) return undefined;
  const dids: string[] = [];
  for (const party of parties) dids.push((await resolveParty(context, party)).did);
  return dids;
}

/** The registry is asked first, so that nobody is chased who has accepted. */
async function toChase(context: Context, input: { id: string; dids?: PartyInput[] }, task: Task) {
  const campaign = requireCampaign(context, input.id);
  await refreshCampaign(context, campaign, task);
  const waiting = membersOf(context, campaign).filter(isWaiting);
  const dids = await didsOf(context, input.dids);
  const stranger = dids?.find((did) => !waiting.some((member) => member.did === did));
  if (stranger)
    throw new TrustdeskError('INVALID_INPUT', `This campaign is not waiting for ${nameOf(named(context, stranger))}.`);
  return { campaign, members: waiting.filter(({ did }) => dids?.includes(did) ?? true) };
}

export const handlers: Handlers<typeof campaignsApi> = {
  async 'campaign.due'(context, { as, dids, ...selection }, task) {
    const identity = await requireIdentity(context, as, task);
    const offline = await wentUnanswered(syncMirror(context, { extent: 'accreditations' }, task));
    const rows = dueRows(context, identity, { ...selection, dids: await didsOf(context, dids) });
    const others = selection.kind === 'resign' && !dids ? await signedByEndedKeys(context, identity, offline) : [];
    return { items: describeDue(context, rows), others, offline };
  },
  async 'campaign.start'(context, { as, dids, ...request }, task) {
    const identity = await requireIdentity(context, as, task);
    await syncMirror(context, { extent: 'accreditations' }, task);
    const chosen = { ...request, dids: await didsOf(context, dids) };
    const { proposal, ...planned } = await planCampaign(context, identity, chosen, task);
    return { ...planned, review: proposal && propose(context, proposal) };
  },
  'campaign.list': (context) =>
    campaignStore(context)
      .startingWith()
      .map((campaign) => describeCampaign(context, campaign)),
  async 'campaign.show'(context, { id, refresh }, task) {
    const campaign = requireCampaign(context, id);
    const offline = refresh && (await wentUnanswered(refreshCampaign(context, campaign, task)));
    const members = membersOf(context, campaign);
    return { ...describeCampaign(context, campaign, members), members, offline };
  },
  async 'campaign.chaseList'(context, input, task) {
    const { members } = await toChase(context, input, task);
    const file = await fileExchange(context).offer('chase-list.csv', chaseList(context, members));
    return { file, count: members.length };
  },
  async 'campaign.messages'(context, input, task) {
    const { campaign, members } = await toChase(context, input, task);
    return {
      file: await fileExchange(context).offer('messages.zip', await messageArchive(context, campaign, members, task)),
      count: members.length,
      withoutAddress: members.filter((member) => addressesOf(member).length === 0).map(nameOf),
    };
  },
  async 'campaign.remind'(context, input, task) {
    const { members } = await toChase(context, input, task);
    const at = context.now().toISOString();
    campaignStore(context).remind(members.map(({ invitation }) => ({ invitation, at })));
    return members.map((member) => ({ ...member, reminders: [...member.reminders, at] }));
  },
  'campaign.attention': attentionOf,
};
