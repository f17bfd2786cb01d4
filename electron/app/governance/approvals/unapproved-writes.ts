import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { plannedIntent } from '@app/signing/steps/outputs';
import { demandsOf } from '@app/signing/teams/acts';
import { allTeams, teamStore } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { findIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { Intent } from '@ebsi/intents';
import { requiredFor, type Act, type Team } from '@shared/approvals';
import { AUDIT_RULES, type AuditFinding } from '@shared/audit';
import type { ChangeKind } from '@shared/registry';
import { plural } from '@shared/text';
import type { LoggedChange } from '@store/mirror/change-log';
import { findingIdOf } from '@trust/audit/finding';
import { textOf, valueAt } from '@trust/json';
import { loadProposal, summaryOf } from './proposals';
import { countSentElsewhere } from './sent-elsewhere';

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

function isWriteOf(context: Context, team: Team, { id, kind, did, attributeId }: LoggedChange): boolean {
  if (did === team.did && BY_HOLDER.includes(kind)) return true;
  const act = BY_ACCREDITOR[kind];
  const accreditor = textOf(valueAt(mirrorOf(context).records.byId(id), 'value.tao'));
  if (!act || accreditor !== team.did || requiredFor(team, act) === 0) return false;
  // A sync may first see an attribute when its holder has accepted it.
  const invitations = kind === 'accredited' ? invitationStore(context).madeFor(did) : [];
  return !invitations.some((invitation) => invitation.attributeId === attributeId);
}

/** Its transactions in proposals that a colleague's workspace made, and that have their approvals by our own teams. */
async function approvedElsewhere(context: Context, { did, ruledSince = '' }: Team): Promise<Step[]> {
  const approved: Step[] = [];
  for (const row of teamStore(context).latest(context.network.id, EVERY_ROW)) {
    if (row.own) continue;
    const proposal = await loadProposal(context, row);
    const { steps, createdAt } = proposal.body;
    const { lacking, rejection } = summaryOf(context, proposal, demandsOf(context, steps));
    if (createdAt >= ruledSince && lacking === 0 && !rejection)
      approved.push(...steps.filter(({ kind, signer }) => kind === 'transaction' && signer?.did === did));
  }
  return approved;
}

function explains(intent: Intent, { kind, did, attributeId }: LoggedChange): boolean {
  if (intent.kind === 'revokeAttribute') return kind === 'revoked' && intent.attributeId === attributeId;
  const isSameSort = intent.kind.endsWith('Attribute') === (attributeId !== undefined);
  return kind !== 'revoked' && isSameSort && 'did' in intent && intent.did === did;
}

function finding(found: Omit<AuditFinding, 'id' | 'rule' | 'severity' | 'remedy'>): AuditFinding {
  const rule = 'unapproved-write';
  const { severity, remedy } = AUDIT_RULES[rule];
  return { id: findingIdOf({ rule, ...found }), rule, severity, remedy, ...found };
}

/** The mirror tells what was written to accreditations, the DID and proxies. Of all else, the ledger tells how much. */
async function unapprovedWritesOf(context: Context, team: Team): Promise<AuditFinding[]> {
  const approved = await approvedElsewhere(context, team);
  const unused = approved.flatMap((step) => plannedIntent(step) ?? []);
  const sent = await countSentElsewhere(context, team);
  const findings = foreignChanges(context, Date.parse(team.ruledSince ?? '')).flatMap((change) => {
    // A key that reaches its end leaves the document with no transaction.
    if (!isWriteOf(context, team, change) || (change.kind === 'keys-changed' && sent === 0)) return [];
    const explanation = unused.findIndex((intent) => explains(intent, change));
    if (explanation >= 0) {
      unused.splice(explanation, 1);
      return [];
    }
    return finding({
      ...named(context, change.did),
      attributeId: change.attributeId ?? null,
      message: `${change.message} This was written in the name of ${team.name}, and no approved proposal explains it.`,
      evidence: { change: String(change.id), seen: new Date(change.seenAt).toISOString() },
    });
  });
  const others = sent - approved.length - findings.length;
  if (others <= 0) return findings;
  const message = `The keys of ${team.name} have sent ${plural(others, 'transaction')} that no approved proposal explains, as for a schema, a timestamp or a case file.`;
  const evidence = { change: `${plural(sent, 'transaction')} from elsewhere` };
  return [...findings, finding({ ...named(context, team.did), attributeId: null, message, evidence })];
}

/** What was written in the name of a ruled identity, not by this workspace, and by no approved proposal that it knows. */
export async function unapprovedWrites(context: Context): Promise<AuditFinding[]> {
  const teams = allTeams(context).filter(({ did, ruledSince }) => ruledSince && findIdentity(context, did));
  return (await Promise.all(teams.map((team) => unapprovedWritesOf(context, team)))).flat();
}
