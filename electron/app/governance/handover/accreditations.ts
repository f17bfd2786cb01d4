import { named } from '@app/mirror/names/named';
import { invitationStore } from '@app/workspace/stores/invitations';
import { dayOf, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { readAuthority } from '../accreditations/authority';
import { freshenMirror } from '../accreditations/fresh-mirror';
import { filedRows } from '../campaign/due';
import { campaignSteps, planMembers } from '../campaign/members';
import type { Changing } from '../dids/change-keys';
import { combine, type Effects } from '../dids/key-steps';

const NO_LIMIT = -1;

/** The campaign that `campaign resign` would start once the keys had ended, under the key `signsWith`. */
export async function accreditationEffects(
  { context, actor, task }: Changing,
  endingIds: readonly string[],
  { signsWith, isVoid }: { signsWith: string; isVoid: boolean },
): Promise<Effects> {
  const today = await readAuthority(context, actor, { task });
  if (today.attributes.every(({ role }) => role === 'ti')) return combine();
  const keys = actor.keys.filter(({ id }) => !endingIds.includes(id));
  const authority = { ...today, signsWith, identity: { ...actor, keys } };
  const { fresh, syncedAt } = await freshenMirror(context, authority.attributes, task, false);
  const invited = invitationStore(context)
    .page(actor.did, 0, NO_LIMIT)
    .items.flatMap(({ invitee: did, attributeId }) => (attributeId ? { did, attributeId } : []));
  const granted = [...filedRows(context, 'accredited_by', actor.did), ...invited];
  const due = new Map(granted.map(({ did, attributeId }) => [attributeId, { ...named(context, did), attributeId }]));

  const request = { kind: 'resign', isVoid } as const;
  const { members, skipped } = await planMembers(context, authority, request, [...due.values()], task);
  const offered = members.filter(({ did, offer }) => offer && did !== actor.did).length;
  const known = syncedAt ? `the sync of ${dayOf(syncedAt)}` : "this workspace's invitations";
  return combine({
    steps: campaignSteps(context, actor.did, request, members).steps,
    warnings: [
      ...skipped.map((one) => `The accreditation of ${nameOf(one)} is not signed again. ${one.reason}`),
      offered > 0 &&
        `${plural(offered, 'accreditation is', 'accreditations are')} signed again, as a campaign. Each holder has to accept its new invitation.`,
      !fresh && `Who is accredited is known only from ${known}. To miss nobody, sync first.`,
    ].filter((warning) => warning !== false),
  });
}
