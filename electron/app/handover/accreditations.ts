import { dayOf, nameOf } from '@shared/chain-words';
import { hasCode } from '@shared/errors/index';
import { plural } from '@shared/text';
import { granteesOf } from '@store/dependants';
import { decodeJws } from '@trust/jws/decode';
import { readAuthority, type Authority } from '../chain/authority';
import { freshenMirror } from '../chain/fresh-mirror';
import { resolveRenewal } from '../chain/grant/change';
import { isAsInvited } from '../chain/grant/ended-keys';
import { isGenuine, openInvitations } from '../chain/grant/existing';
import { readInvitee, type Invitee } from '../chain/grant/invitee';
import { buildOffer } from '../chain/grant/offer';
import type { Holding } from '../chain/holdings';
import { describeHolding, openStanding } from '../chain/revoke/standing';
import { invitationStore } from '../chain/store';
import type { Context } from '../context';
import type { Changing } from '../dids/change-keys';
import { combine, type Effects } from '../dids/key-steps';
import { mirrorOf } from '../registry/mirror-database';

const NO_LIMIT = -1;

/** The same terms under the same attribute, so that all which cites it stays valid. */
async function signOneAgain(
  context: Context,
  authority: Authority,
  invitee: Invitee,
  holding: Holding,
  isVoid: boolean,
) {
  const { role, filed } = holding;
  const left = (why: string) => ({ warnings: [`The accreditation of ${nameOf(invitee)} is not signed again. ${why}`] });
  if (!role || !filed || !(await isGenuine(context, authority, holding))) return left('Its signature does not verify.');
  // A new body would leave a suspension behind, also one that this workspace has no record of.
  const { verdict, reason } = await authority.judge.attribute(invitee.did, holding.attributeId);
  if (verdict !== 'valid') return left(reason);
  // A thief's signature verifies too.
  if (isVoid && !isAsInvited(context, holding, filed)) return left('This workspace has no record of granting it.');
  try {
    const same = { role, scope: role === 'root' ? [] : filed.scope, expires: filed.expires };
    const grant = await resolveRenewal(context, authority, holding, same);
    const { steps } = buildOffer(context, authority, invitee, grant, { purpose: 'renew', holding });
    const isMoved = steps.some((step) => step.kind === 'transaction' && step.call.kind === 'reopenAttribute');
    return isMoved
      ? left('It would have to move under another of ours: use `trustdesk renew`.')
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
  if (authority.holdings.every(({ role }) => role === 'ti')) return combine();
  const { fresh, syncedAt } = await freshenMirror(context, authority.holdings, task, false);
  const under = authority.holdings.map(({ attributeId }) => attributeId);
  const grantees = new Set([
    ...granteesOf(mirrorOf(context), { accreditor: did, under, text: '', dids: [], limit: NO_LIMIT }),
    ...invitationStore(context)
      .page(did, 0, NO_LIMIT)
      .items.map(({ invitee }) => invitee),
    did,
  ]);

  const standing = await openStanding(context, actor, task);
  const parts: Partial<Effects>[] = [];
  let offered = 0;
  for (const [done, grantee] of [...grantees].entries()) {
    task.progress({ message: 'Reading what the old keys accredited', done, total: grantees.size });
    const invitee = await readInvitee(context, { did: grantee, source: 'did' }, task);
    const open = await openInvitations(context, authority, grantee, task);
    for (const holding of invitee.holdings) {
      if (holding.state !== 'active' || holding.filed?.issuer !== did) continue;
      if (!describeHolding(context, standing, holding, invitee.holdings).actions.includes('renew')) continue;
      const { kid } = decodeJws(holding.filed.token).header;
      if (!endingIds.some((id) => kid === `${did}#${id}`)) continue;
      if (open.some(({ attributeId }) => attributeId === holding.attributeId)) continue;
      const part = await signOneAgain(context, authority, invitee, holding, isVoid);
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
