import type { ScopeEntry } from '@shared/chain';
import { describeScope, nameOf, typesOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { jurisdictionsLieWithin } from '@trust/chain/rules';
import { termsOf } from '../choose-holdings';
import { isGenuine } from '../grant/existing';
import { readEntry, type WishedEntry } from '../grant/read-wish';
import type { Holding } from '../holdings';
import { mayChange } from '../revoke/standing';
import type { ChainRow } from './chain-file';
import type { RowOutcome, Subject } from './plan-rows';

/** A row that says `revoked`. What it leaves out stands for every one. `by` is a DID. */
export type Revocation = Pick<ChainRow, 'line' | 'role' | 'by'> & WishedEntry;

export function readRevocation(row: ChainRow): Revocation {
  return { line: row.line, role: row.role, by: row.by, ...readEntry(row) };
}

const namesScope = ({ types, schema, jurisdictions }: Revocation): boolean =>
  schema !== undefined || types.length + jurisdictions.length > 0;

const namesType = ({ types }: Revocation, type: string): boolean =>
  types.length === 0 || types.some((named) => named.toLowerCase() === type.toLowerCase());

function overlap(one: readonly string[], other: readonly string[]): boolean {
  const reaches = (places: readonly string[], into: readonly string[]): boolean =>
    places.length === 0 || places.some((place) => jurisdictionsLieWithin([place], into));
  return reaches(one, other) || reaches(other, one);
}

function touches(revocation: Revocation, { types, schema, jurisdictions }: WishedEntry): boolean {
  return (
    (revocation.types.length === 0 || types.some((type) => namesType(revocation, type))) &&
    (!revocation.schema || !schema || revocation.schema === schema) &&
    overlap(revocation.jurisdictions, jurisdictions)
  );
}

export function contradicts(revocation: Revocation, granting: ChainRow, actor: string): boolean {
  const { role = granting.role, by } = revocation;
  return role === granting.role && (!by || by === (granting.by ?? actor)) && touches(revocation, readEntry(granting));
}

const isAbout = ({ role, by }: Revocation, holding: Holding): boolean =>
  (!role || holding.role === role) && (!by || by === holding.tao || by === holding.filed?.issuer);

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

/** `all` are the file's revoking rows for this organisation. */
export async function planRevocation(
  { authority, standing, invitee, open }: Subject,
  row: Revocation,
  all: readonly Revocation[],
): Promise<RowOutcome> {
  const { did, name } = invitee;
  const scopeOf = ({ filed, attributeId }: Holding): ScopeEntry[] =>
    filed?.scope ?? open.find((invitation) => invitation.attributeId === attributeId)?.scope ?? [];
  const isNamed = (holding: Holding): boolean =>
    isAbout(row, holding) && (!namesScope(row) || scopeOf(holding).some((entry) => touches(row, entry)));
  const live = invitee.holdings.filter(({ state }) => state !== 'revoked');

  // The holder writes the body, and could hide from the row behind another one, and file the true one again later.
  for (const holding of live.filter((held) => isAbout(row, held) && !isNamed(held) && mayChange(standing, held))) {
    if (holding.filed ? await isGenuine(authority, holding) : scopeOf(holding).length > 0) continue;
    throw new TrustdeskError(
      'INVALID_INPUT',
      `What attribute ${holding.attributeId} of ${nameOf(invitee)} covers cannot be told. Leave out the type, schema and jurisdiction, or use \`trustdesk revoke\`.`,
    );
  }

  const named = live.filter(isNamed);
  const targets = named.filter((holding) => mayChange(standing, holding));
  if (targets.length === 0) {
    if (named.length === 0 && invitee.holdings.some(isNamed)) return { state: 'satisfied' };
    let why = 'was accredited by someone else, so it is left as it is';
    if (named.length === 0) why = 'holds no such accreditation, so nothing is revoked';
    const stays = named.length === 0 && live[0] ? ` It stays a ${termsOf(live[0])}.` : '';
    return { state: 'satisfied', note: `Line ${row.line}: ${nameOf(invitee)} ${why}.${stays}` };
  }
  const unnamed = targets.flatMap((holding) =>
    unnamedPart(
      scopeOf(holding),
      all.filter((other) => isAbout(other, holding)),
    ),
  );
  if (unnamed.length > 0) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      `That accreditation also covers ${describeScope(unnamed)}. Name all of it, or narrow it.`,
    );
  }
  const revocations = targets.map((holding) => {
    const { role, attributeId } = holding;
    const action = { action: 'revoke' as const, line: row.line, did, name, role, attributeId };
    return { holding, action: { ...action, types: typesOf(scopeOf(holding)), summary: termsOf(holding) } };
  });
  return { state: 'revoke', revocations };
}
