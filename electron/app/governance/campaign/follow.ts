import { named } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import { directory } from '@app/workspace/stores/directory';
import { invitationStore } from '@app/workspace/stores/invitations';
import { isWaiting, type Campaign, type CampaignMember } from '@shared/campaigns';
import { theOnly } from '@shared/errors/index';
import type { StoredCampaign } from '@store/campaigns';
import { refreshInvitations } from '../invitations/progress';
import { hasLostItsKey } from '../invitations/write-invitation';
import { campaignStore } from './store';

export function requireCampaign(context: Context, id: string): StoredCampaign {
  return theOnly(campaignStore(context).startingWith(id.toLowerCase()), 'CAMPAIGN_UNKNOWN', 'campaign', id);
}

export async function refreshCampaign(context: Context, { members }: StoredCampaign, task: Task): Promise<void> {
  const invitations = members.flatMap(({ invitation }) => invitationStore(context).find(invitation) ?? []);
  await refreshInvitations(context, invitations, task);
}

/** As they were last seen. */
export function membersOf(context: Context, { members }: StoredCampaign): CampaignMember[] {
  return members.map((member) => {
    const made = invitationStore(context).find(member.invitation);
    const { name, contact, email, phone } = directory(context).find(member.did) ?? {};
    return {
      ...member,
      name: name ?? named(context, member.did).name,
      stage: made && isWaiting(made) && hasLostItsKey(context, made) ? 'lapsed' : (made?.stage ?? 'unsigned'),
      expires: made?.expires,
      contact,
      email,
      phone,
      reminders: campaignStore(context).remindersOf(member.invitation),
    };
  });
}

export function describeCampaign(
  context: Context,
  stored: StoredCampaign,
  members = membersOf(context, stored),
): Campaign {
  const { id, kind, title, inviter, created } = stored;
  const waiting = members.filter(isWaiting);
  return {
    id,
    kind,
    title,
    from: named(context, inviter),
    created,
    deadline: waiting.flatMap(({ deadline }) => deadline ?? []).sort()[0],
    total: members.length,
    accepted: members.filter(({ stage }) => stage === 'accepted').length,
    waiting: waiting.length,
  };
}
