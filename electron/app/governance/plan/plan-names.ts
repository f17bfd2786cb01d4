import { named, plainName } from '@app/mirror/names/named';
import { annotations } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import { directory } from '@app/workspace/stores/directory';
import { findIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { Plan, PlanAction } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { readJurisdiction } from '@shared/jurisdictions';
import { changesParticulars, describeParticulars, type Particulars } from '@shared/names';
import { quoted } from '@shared/text';
import { likenessOf, wordsIn } from '@store/mirror/likeness';
import { EUROPE } from '@trust/vocabulary';
import { isNews, type RowEntry } from '../directory/entries';
import { isGenuine } from '../grant/existing';
import { buildOffer } from '../grant/offer';
import { resolveRenewal } from '../grant/renewal';
import type { ChainRow } from './chain-file';
import type { RowOutcome, PlanParty } from './plan-rows';

/** What the rows about one organisation call it. They must agree on what is signed. */
export function namesInRows(rows: readonly ChainRow[]): Particulars & { name?: string } {
  const [first, ...others] = rows.filter(({ legalName }) => legalName);
  const other = others.find(({ legalName }) => legalName !== first?.legalName);
  if (first && other)
    throw new TrustdeskError('INVALID_INPUT', `Lines ${first.line} and ${other.line} give it different legal names.`);
  const identifiers = [...new Set(rows.flatMap((row) => row.identifiers ?? []))];
  return { name: rows.find(({ name }) => name)?.name, legalName: first?.legalName, identifiers };
}

/** A row that is otherwise settled may give another name. A decision belongs to a term, and alone changes nothing. */
export async function planRenaming(subject: PlanParty, row: ChainRow, settled: RowOutcome): Promise<RowOutcome> {
  if (row.role === 'onboard' || (settled.state !== 'satisfied' && settled.state !== 'pending')) return settled;
  const { context, authority, invitee } = subject;
  const { decision: _, ...asked } = invitee.particulars ?? {};
  const open = subject.open.find(({ id, attributeId }) =>
    settled.state === 'pending' ? id === settled.invitation : attributeId === settled.issuerAttribute?.attributeId,
  );
  const issuerAttribute =
    settled.state === 'satisfied'
      ? settled.issuerAttribute
      : invitee.attributes.find(({ attributeId }) => attributeId === open?.attributeId);
  const terms = open ?? issuerAttribute?.filed;
  if (!issuerAttribute?.role || !terms) return settled;
  if (!changesParticulars(terms.particulars, asked)) {
    const isAwaited = open && changesParticulars(issuerAttribute.filed?.particulars, asked);
    return isAwaited ? { state: 'pending', invitation: open.id } : settled;
  }
  if (
    issuerAttribute.filed &&
    (issuerAttribute.filed.issuer !== authority.actor.did || !(await isGenuine(context, authority, issuerAttribute)))
  ) {
    const accreditor = nameOf(named(context, issuerAttribute.filed.issuer));
    return {
      state: 'satisfied',
      issuerAttribute,
      note: `Line ${row.line} gives another name than ${accreditor} signed.`,
    };
  }
  const wanted = {
    role: issuerAttribute.role,
    scope: issuerAttribute.role === 'root' ? [] : terms.scope,
    expires: terms.expires,
  };
  const grant = await resolveRenewal(context, authority, issuerAttribute, wanted);
  const offer = await buildOffer(context, authority, invitee, grant, { purpose: 'renew', issuerAttribute });
  const was = describeParticulars(terms.particulars) || 'no name';
  const action: PlanAction = {
    action: 'rename',
    line: row.line,
    did: invitee.did,
    name: invitee.name,
    role: issuerAttribute.role,
    types: row.types,
    attributeId: issuerAttribute.attributeId,
    expires: grant.expires,
    summary: `${describeParticulars(offer.particulars)}, in place of ${was}`,
  };
  return { state: 'offer', action, offer, issuerAttribute };
}

function entryOf(context: Context, did: string | undefined, rows: readonly ChainRow[]): RowEntry {
  const legalName = rows.find((row) => row.legalName)?.legalName;
  const name = plainName(rows.find((row) => row.name)?.name);
  const identifiers = [...new Set(rows.flatMap((row) => row.identifiers ?? []))];
  const isLegalKept =
    did &&
    invitationStore(context)
      .madeFor(did)
      .some(({ particulars }) => particulars?.legalName);
  const entry: RowEntry = { did, name: legalName ?? (isLegalKept ? undefined : name), columns: {} };
  for (const { office } of rows.toReversed())
    Object.assign(entry, office, { columns: { ...entry.columns, ...office?.columns } });
  if (identifiers.length > 0) entry.identifiers = identifiers;
  if (did && name && name !== named(context, did).name) entry.localName = name;
  return entry;
}

/** Notes the rows that give two organisations one name or one number. */
function noteNamesakes(plan: Plan, organisations: readonly (readonly ChainRow[])[]): void {
  const seen = new Map<string, { line: number; text: string }>();
  for (const rows of organisations) {
    const { line = 0 } = rows[0] ?? {};
    for (const text of new Set(
      rows.flatMap((row) => [row.legalName ?? row.name ?? [], row.identifiers ?? []].flat()),
    )) {
      const twin = seen.get(likenessOf(text));
      if (!twin) seen.set(likenessOf(text), { line, text });
      else if (twin.line !== line) {
        const how = twin.text === text ? 'is also that' : `looks like ${quoted(twin.text)}, that`;
        plan.notes.push(`Line ${line}: ${quoted(text)} ${how} of another organisation in line ${twin.line}.`);
      }
    }
  }
}

function knownUnder(context: Context, row: ChainRow): string | undefined {
  const [number] = row.identifiers ?? [];
  const name = row.legalName ?? row.name ?? '';
  const isSame = (entry: { name?: string; identifiers: string[] }): boolean =>
    number ? entry.identifiers.includes(number) : wordsIn(entry.name ?? '').join() === wordsIn(name).join();
  return directory(context)
    .like(number ?? name)
    .find((entry) => entry.did && isSame(entry))?.did;
}

/** What the file changes in the directory. Another name for an organisation that had one is also an action. */
export function planDirectory(
  context: Context,
  plan: Plan,
  groups: readonly { party: { did: string }; rows: ChainRow[] }[],
  awaiting: readonly ChainRow[],
): RowEntry[] {
  const entries: RowEntry[] = [];
  const actedOn = new Set(plan.actions.map(({ did }) => did));
  for (const {
    party: { did },
    rows,
  } of groups) {
    const entry = entryOf(context, did, rows);
    if (isNews(context, entry)) entries.push(entry);
    const was =
      annotations(context).find(did)?.name || (!findIdentity(context, did) && invitationStore(context).lastNameOf(did));
    if (!entry.localName || !was || actedOn.has(did)) continue;
    const summary = `${quoted(entry.localName)} in place of ${quoted(was)}, in this workspace only`;
    plan.actions.push({ action: 'rename', line: rows[0]?.line ?? 0, did, name: entry.localName, types: [], summary });
  }
  for (const row of awaiting) {
    const entry = entryOf(context, undefined, [row]);
    const known = knownUnder(context, row);
    const more = known ? ` The directory has it as ${known}: write that in the row.` : '';
    plan.notes.push(
      `Line ${row.line}: ${quoted(entry.name ?? '')} awaits its DID, so nothing is signed for it.${more}`,
    );
    if (!known && isNews(context, entry)) entries.push(entry);
  }
  noteNamesakes(plan, [...groups.map(({ rows }) => rows), ...awaiting.map((row) => [row])]);
  plan.actions.sort((a, b) => a.line - b.line);
  if (awaiting.length > 0) plan.awaiting = awaiting.length;
  if (entries.length > 0) plan.directoryChanges = entries.length;
  return entries;
}

const MOST_ROWS_COMPARED = 50;

/** Two rows that grant one organisation some of the same give it two accreditations, and revoking one leaves the other. */
export function overlapNotes(rows: readonly ChainRow[]): string[] {
  const lower = (items: string[]): string[] => items.map((item) => item.toLowerCase());
  const compared = rows.slice(0, MOST_ROWS_COMPARED);
  return compared.flatMap((row, index) =>
    compared.slice(0, index).flatMap((other) => {
      const shared = row.types.filter((type) => lower(other.types).includes(type.toLowerCase()));
      const [here, there] = [placesOf(row), placesOf(other)];
      const isApart = here.length > 0 && there.length > 0 && !here.some((place) => there.includes(place));
      if (other.role !== row.role || shared.length === 0 || isApart) return [];
      return `Lines ${other.line} and ${row.line} overlap: both grant ${shared.join(', ')} to the same organisation.`;
    }),
  );
}

/** None stands for everywhere. */
function placesOf({ jurisdictions }: ChainRow): string[] {
  const places = jurisdictions.map((text) => readJurisdiction(text) ?? text);
  return places.includes(EUROPE) ? [] : places;
}
