import { named } from '@app/mirror/names/named';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { ScopeEntry } from '@shared/chain';
import { describeScope, nameOf, typesOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { jurisdictionsLieWithin } from '@trust/chain/rules';
import { termsOf } from '../accreditations/choose-attributes';
import { readEntry, type RequestedScope } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { placesOverlap } from '../accreditations/scope';
import { assertNoneInDoubt, mayChange } from '../accreditations/write-access';
import { isGenuine } from '../grant/existing';
import { mayState, readEnded } from '../statements/restate';
import type { ChainRow } from './chain-file';
import type { RowOutcome, PlanParty } from './plan-rows';

/** A row that says `revoked`. What it leaves out stands for every one. `by` is a DID. */
export type Revocation = Pick<ChainRow, 'line' | 'role' | 'by'> & RequestedScope;

export function readRevocation(row: ChainRow): Revocation {
  return { line: row.line, role: row.role, by: row.by, ...readEntry(row) };
}

const namesScope = ({ types, schema, jurisdictions }: Revocation): boolean =>
  schema !== undefined || types.length + jurisdictions.length > 0;

const namesType = ({ types }: Revocation, type: string): boolean =>
  types.length === 0 || types.some((named) => named.toLowerCase() === type.toLowerCase());

function touches(revocation: Revocation, { types, schema, jurisdictions }: RequestedScope): boolean {
  return (
    (revocation.types.length === 0 || types.some((type) => namesType(revocation, type))) &&
    (!revocation.schema || !schema || revocation.schema === schema) &&
    placesOverlap(revocation.jurisdictions, jurisdictions)
  );
}

export function contradicts(revocation: Revocation, granting: ChainRow, actor: string): boolean {
  const { role = granting.role, by } = revocation;
  return role === granting.role && (!by || by === (granting.by ?? actor)) && touches(revocation, readEntry(granting));
}

const isAbout = ({ role, by }: Revocation, held: IssuerAttribute): boolean =>
  (!role || held.role === role) && (!by || by === held.grantor || by === held.filed?.issuer);

/** What no row names of an accreditation, which can only be revoked whole. */
function unnamedPart(scope: readonly ScopeEntry[], rows: readonly Revocation[]): ScopeEntry[] {
  return scope.flatMap((entry) => {
    const whole = rows.filter(
      (row) => touches(row, entry) && jurisdictionsLieWithin(entry.jurisdictions, row.jurisdictions),
    );
    const types = entry.types.filter((type) => !whole.some((row) => namesType(row, type)));
    return whole.length === 0 || types.length > 0 ? [{ ...entry, types }] : [];
  });
}

/** A row with nothing to revoke is right only if that was done before, or is another's to do. Else it is a mistake. */
function settle(
  { context, access, invitee }: PlanParty,
  row: Revocation,
  others: IssuerAttribute[],
  wasRevoked: boolean,
): Extract<RowOutcome, { state: 'satisfied' }> {
  const who = nameOf(invitee);
  const [other] = others;
  if (other) {
    const fact = `${who} is accredited by ${nameOf(named(context, other.tao))}, which ${access.actor.name} cannot revoke.`;
    if (wasRevoked || (row.by && row.by !== access.actor.did))
      return { state: 'satisfied', note: `Line ${row.line}: ${fact}` };
    throw new TrustdeskError('GRANT_NOT_PERMITTED', `${fact} To leave the row to that accreditor, name it under "by".`);
  }
  if (wasRevoked) return { state: 'satisfied' };
  const live = invitee.attributes.find(({ filing }) => filing !== 'revoked');
  const stays = live ? `It is a ${termsOf(live)}.` : 'Check the DID.';
  throw new TrustdeskError('NO_SUCH_ACCREDITATION', `${who} holds no such accreditation to revoke. ${stays}`);
}

/**
 * What has ended in good standing leaves earlier credentials standing, so it must not pass for revoked. Nor does a
 * row revoke it: offices write that word for a closure too. Gives a note for what the row is not refused for.
 */
async function checkEndedWell(subject: PlanParty, { line }: Revocation, gone: IssuerAttribute[], hasLive: boolean) {
  const { context, authority, access, invitee } = subject;
  const ended = await readEnded(authority.judge, gone);
  const retired = ended.filter(({ ending }) => ending?.kind === 'retired');
  const first = retired[0] ?? ended.find(({ ending }) => ending?.kind === 'transferred');
  if (!first) return undefined;
  const fact = `An accreditation of ${nameOf(invitee)} has ended as ${first.ending?.kind}, so what it signed before stands under accredited-when-issued.`;
  if (!hasLive && retired.some(({ issuerAttribute }) => mayState(context, access, issuerAttribute))) {
    const advice = 'If that is right, remove the row. If not, revoke it with `trustdesk revoke`.';
    throw new TrustdeskError('INVALID_INPUT', `${fact} ${advice}`);
  }
  return `Line ${line}: ${fact} A row does not change that; revoking it with \`trustdesk revoke\` does.`;
}

/** `all` are the file's revoking rows for this organisation. */
export async function planRevocation(
  subject: PlanParty,
  row: Revocation,
  all: readonly Revocation[],
): Promise<RowOutcome> {
  const { context, authority, access, invitee, open } = subject;
  const { did, name } = invitee;
  const made = invitationStore(context).madeFor(did);
  const scopeOf = ({ filed, attributeId, filing }: IssuerAttribute): ScopeEntry[] =>
    filed?.scope ??
    (filing === 'revoked' ? made : open).find((invitation) => invitation.attributeId === attributeId)?.scope ??
    [];
  const isNamed = (issuerAttribute: IssuerAttribute): boolean =>
    isAbout(row, issuerAttribute) &&
    (!namesScope(row) || scopeOf(issuerAttribute).some((entry) => touches(row, entry)));
  // A revoked invitation from another workspace has no scope that could be compared.
  const isGone = (issuerAttribute: IssuerAttribute): boolean =>
    issuerAttribute.filing === 'revoked' &&
    (isNamed(issuerAttribute) || (isAbout(row, issuerAttribute) && scopeOf(issuerAttribute).length === 0));
  const live = invitee.attributes.filter(({ filing }) => filing !== 'revoked');

  // The holder writes the body, and could hide from the row behind another one, and file the true one again later.
  for (const issuerAttribute of live.filter(
    (held) => isAbout(row, held) && !isNamed(held) && mayChange(access, held),
  )) {
    if (
      issuerAttribute.filed ? await isGenuine(context, authority, issuerAttribute) : scopeOf(issuerAttribute).length > 0
    )
      continue;
    throw new TrustdeskError(
      'INVALID_INPUT',
      `What attribute ${issuerAttribute.attributeId} of ${nameOf(invitee)} covers cannot be told. Leave out the type, schema and jurisdiction, or revoke it with \`trustdesk revoke\`.`,
    );
  }

  const matching = live.filter(isNamed);
  const targets = matching.filter((issuerAttribute) => mayChange(access, issuerAttribute));
  assertNoneInDoubt(access, matching);
  const gone = invitee.attributes.filter(isGone);
  const note = await checkEndedWell(subject, row, gone, targets.length > 0);
  if (targets.length === 0) return { note, ...settle(subject, row, matching, gone.length > 0) };
  const unnamed = targets.flatMap((issuerAttribute) =>
    unnamedPart(
      scopeOf(issuerAttribute),
      all.filter((other) => isAbout(other, issuerAttribute)),
    ),
  );
  if (unnamed.length > 0) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      `That accreditation also covers ${describeScope(unnamed)}. Name all of it, or narrow it.`,
    );
  }
  const revocations = targets.map((issuerAttribute) => {
    const { role, attributeId } = issuerAttribute;
    const action = { action: 'revoke' as const, line: row.line, did, name, role, attributeId };
    return {
      issuerAttribute,
      action: { ...action, types: typesOf(scopeOf(issuerAttribute)), summary: termsOf(issuerAttribute) },
    };
  });
  return { state: 'revoke', revocations, note };
}
