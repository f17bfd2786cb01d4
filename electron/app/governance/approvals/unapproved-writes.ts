import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { demandsOf } from '@app/signing/teams/acts';
import { allTeams, teamStore } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { Intent } from '@ebsi/writing/intents';
import { requiredFor, type Act, type Team } from '@shared/approvals';
import { AUDIT_RULES, type AuditFinding } from '@shared/audit';
import type { ChangeKind } from '@shared/registry';
import type { LoggedChange } from '@store/mirror/change-log';
import { findingIdOf } from '@trust/audit/finding';
import { textOf, valueAt } from '@trust/json';
import { plannedIntent } from './facts';
import { loadProposal, summaryOf } from './proposals';

const PAGE = 500;
const EVERY_ROW = -1;

const BY_ACCREDITOR: Partial<Record<ChangeKind, Act>> = {
  revoked: 'revoke',
  invited: 'accredit',
  accredited: 'accredit',
  reinstated: 'other',
};
const BY_HOLDER: ChangeKind[] = [
  'accredited',
  'replaced',
  'keys-changed',
  'document-changed',
  'proxy-added',
  'proxy-changed',
  'proxy-removed',
];

/** Oldest first. */
function foreignChanges(context: Context, since: number): LoggedChange[] {
  const found: LoggedChange[] = [];
  for (let offset = 0; ; offset += PAGE) {
    const { items, total } = mirrorOf(context).changes.page({ news: true, offset, limit: PAGE });
    found.push(...items.filter(({ seenAt }) => seenAt >= since));
    if (offset + PAGE >= total || items.some(({ seenAt }) => seenAt < since)) return found.reverse();
  }
}

function isWriteOf(context: Context, team: Team, { id, kind, did, attributeId, seenAt }: LoggedChange): boolean {
  if (!team.ruledSince || seenAt < Date.parse(team.ruledSince)) return false;
  if (did === team.did && BY_HOLDER.includes(kind)) return true;
  const act = BY_ACCREDITOR[kind];
  const accreditor = textOf(valueAt(mirrorOf(context).records.byId(id), 'value.tao'));
  if (!act || accreditor !== team.did || requiredFor(team, act) === 0) return false;
  // A sync may first see an attribute when its holder has accepted it.
  const invitations = kind === 'accredited' ? invitationStore(context).madeFor(did) : [];
  return !invitations.some((invitation) => invitation.attributeId === attributeId);
}

/** The writes of proposals that a colleague's workspace made, and that have their approvals by our own teams. */
async function approvedElsewhere(context: Context): Promise<Intent[]> {
  const intents: Intent[] = [];
  for (const row of teamStore(context).latest(context.network.id, EVERY_ROW)) {
    if (row.own) continue;
    const proposal = await loadProposal(context, row);
    const { steps } = proposal.body;
    const teams = demandsOf(context, steps).map(({ team, required }) => ({ ...team, required }));
    const { lacking, rejection } = summaryOf(context, proposal, teams);
    if (teams.length > 0 && lacking === 0 && !rejection)
      intents.push(...steps.flatMap((step) => plannedIntent(step) ?? []));
  }
  return intents;
}

function explains(intent: Intent, { kind, did, attributeId }: LoggedChange): boolean {
  if (intent.kind === 'revokeAttribute') return kind === 'revoked' && intent.attributeId === attributeId;
  const isSameSort = intent.kind.endsWith('Attribute') === (attributeId !== undefined);
  return kind !== 'revoked' && isSameSort && 'did' in intent && intent.did === did;
}

/** What was written in the name of a ruled identity, not by this workspace, and by no approved proposal that it knows. */
export async function unapprovedWrites(context: Context): Promise<AuditFinding[]> {
  const teams = allTeams(context).filter(({ ruledSince }) => ruledSince);
  if (teams.length === 0) return [];
  const unused = await approvedElsewhere(context);
  const since = Math.min(...teams.map(({ ruledSince = '' }) => Date.parse(ruledSince)));
  const rule = 'unapproved-write';
  const { severity, remedy } = AUDIT_RULES[rule];
  return foreignChanges(context, since).flatMap((change) => {
    const team = teams.find((one) => isWriteOf(context, one, change));
    const explanation = team ? unused.findIndex((intent) => explains(intent, change)) : -1;
    if (explanation >= 0) unused.splice(explanation, 1);
    if (!team || explanation >= 0) return [];
    const found = {
      ...named(context, change.did),
      attributeId: change.attributeId ?? null,
      message: `${change.message} This was written in the name of ${team.name}, and no approved proposal explains it.`,
      evidence: { change: String(change.id), seen: new Date(change.seenAt).toISOString() },
    };
    return { id: findingIdOf({ rule, ...found }), rule, severity, remedy, ...found };
  });
}
