import { mirrorOf } from '@app/mirror/mirror-database';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { dayOf, nameOf } from '@shared/chain-words';
import { hasCode } from '@shared/errors/index';
import { plural } from '@shared/text';
import { granteesOf } from '@store/dependants';
import { decodeJws } from '@trust/jws/decode';
import { readAuthority, type Authority } from '../accreditations/authority';
import { freshenMirror } from '../accreditations/fresh-mirror';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { describeAttribute, openWriteAccess } from '../accreditations/write-access';
import type { Changing } from '../dids/change-keys';
import { combine, type Effects } from '../dids/key-steps';
import { resolveRenewal } from '../grant/change';
import { isAsInvited } from '../grant/ended-keys';
import { isGenuine, openInvitations } from '../grant/existing';
import { readInvitee, type Invitee } from '../grant/invitee';
import { buildOffer } from '../grant/offer';

const NO_LIMIT = -1;

/** The same terms under the same attribute, so that all which cites it stays valid. */
async function signOneAgain(
  context: Context,
  authority: Authority,
  invitee: Invitee,
  issuerAttribute: IssuerAttribute,
  isVoid: boolean,
) {
  const { role, filed } = issuerAttribute;
  const left = (why: string) => ({ warnings: [`The accreditation of ${nameOf(invitee)} is not signed again. ${why}`] });
  if (!role || !filed || !(await isGenuine(context, authority, issuerAttribute)))
    return left('Its signature does not verify.');
  // A new body would leave a suspension behind, also one that this workspace has no record of.
  const { verdict, reason } = await authority.judge.attribute(invitee.did, issuerAttribute.attributeId);
  if (verdict !== 'valid') return left(reason);
  // A thief's signature verifies too.
  if (isVoid && !isAsInvited(context, issuerAttribute, filed))
    return left('This workspace has no record of granting it.');
  try {
    const same = { role, scope: role === 'root' ? [] : filed.scope, expires: filed.expires };
    const grant = await resolveRenewal(context, authority, issuerAttribute, same);
    const { steps } = buildOffer(context, authority, invitee, grant, { purpose: 'renew', issuerAttribute });
    const isMoved = steps.some((step) => step.kind === 'transaction' && step.call.kind === 'reopenAttribute');
    return isMoved
      ? left('It would have to move under another of ours: renew it with `trustdesk renew`.')
      : { steps, warnings: grant.suspension?.warnings };
  } catch (error) {
    if (!hasCode(error, 'GRANT_NOT_PERMITTED', 'ACCREDITATION_UNCHANGEABLE')) throw error;
    return left(error.message);
  }
}

/** Offers each accreditation that an ending key signed again, under the key `signsWith`. */
export async function accreditationEffects(
  { context, actor, task }: Changing,
  endingIds: readonly string[],
  { signsWith, isVoid }: { signsWith: string; isVoid: boolean },
): Promise<Effects> {
  const { did } = actor;
  const authority = { ...(await readAuthority(context, actor, { task })), signsWith };
  if (authority.attributes.every(({ role }) => role === 'ti')) return combine();
  const { fresh, syncedAt } = await freshenMirror(context, authority.attributes, task, false);
  const under = authority.attributes.map(({ attributeId }) => attributeId);
  const grantees = new Set([
    ...granteesOf(mirrorOf(context), { accreditor: did, under, text: '', dids: [], limit: NO_LIMIT }),
    ...invitationStore(context)
      .page(did, 0, NO_LIMIT)
      .items.map(({ invitee }) => invitee),
    did,
  ]);

  const access = await openWriteAccess(context, actor, task);
  const parts: Partial<Effects>[] = [];
  let offered = 0;
  for (const [done, grantee] of [...grantees].entries()) {
    task.progress({ message: 'Reading what the old keys accredited', done, total: grantees.size });
    const invitee = await readInvitee(context, { did: grantee, source: 'did' }, task);
    const open = await openInvitations(context, authority, grantee, task);
    for (const issuerAttribute of invitee.attributes) {
      if (issuerAttribute.state !== 'active' || issuerAttribute.filed?.issuer !== did) continue;
      if (!describeAttribute(context, access, issuerAttribute, invitee.attributes).actions.includes('renew')) continue;
      const { kid } = decodeJws(issuerAttribute.filed.token).header;
      if (!endingIds.some((id) => kid === `${did}#${id}`)) continue;
      if (open.some(({ attributeId }) => attributeId === issuerAttribute.attributeId)) continue;
      const part = await signOneAgain(context, authority, invitee, issuerAttribute, isVoid);
      if ('steps' in part && grantee !== did) offered++;
      parts.push(part);
    }
  }
  const known = syncedAt ? `the sync of ${dayOf(syncedAt)}` : "this workspace's invitations";
  return combine(...parts, {
    warnings: [
      ...(offered > 0
        ? [
            `${plural(offered, 'accreditation is', 'accreditations are')} signed again. Each holder has to accept its new invitation.`,
          ]
        : []),
      ...(fresh ? [] : [`Who is accredited is known only from ${known}. To miss nobody, sync first.`]),
    ],
  });
}
