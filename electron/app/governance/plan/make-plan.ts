import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { exclusively } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { readUserFile } from '@app/workspace/files/user-files';
import { mapFew } from '@app/workspace/map-few';
import type { FileHandle } from '@shared/api/operation';
import type { Plan } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { isRefusal, TrustdeskError } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { plural } from '@shared/text';
import { readAuthority } from '../accreditations/authority';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { openWriteAccess, type WriteAccess } from '../accreditations/write-access';
import type { RowEntry } from '../directory/entries';
import { openInvitations } from '../grant/existing';
import { readInvitee } from '../grant/invitee';
import type { Offer } from '../grant/offer';
import { leftToInvite } from '../invitations/earlier-orders';
import { MAX_CHAIN_FILE_BYTES, readChainFile, type ChainRow } from './chain-file';
import { namesInRows, overlapNotes, planDirectory, planRenaming } from './plan-names';
import { contradicts, planRevocation, readRevocation, type Revocation } from './plan-revocation';
import { partyOfRow, planGrant, type RowOutcome, type PlanParty } from './plan-rows';

/** A plan, with what it takes to carry it out. */
export interface WorkedPlan {
  plan: Plan;
  access: WriteAccess;
  offers: Offer[];
  revocations: IssuerAttribute[];
  /** Those of the revoking rows, for the journal: a plain revocation publishes none. */
  decisions: Set<string>;
  /** The file's earlier invitations that are still open. */
  pending: string[];
  entries: RowEntry[];
  exclusive: Proposal['exclusive'];
}

export const grantsOf = ({ actions }: Plan) =>
  actions.filter(({ action, role }) => action !== 'revoke' && role !== undefined);

type Planned = { row: ChainRow } & RowOutcome;

/** A fault of the row goes on the list. One of the network ends the planning, since no row is to blame. */
async function orProblem<T>(plan: Plan, rows: readonly ChainRow[], work: () => Promise<T> | T): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    for (const { line } of rows) plan.problems.push({ line, message: error.message });
    return undefined;
  }
}

/** The rows about one organisation. `kept` are those that are left to another accreditor. */
interface Group {
  party: Party;
  rows: ChainRow[];
  kept: ChainRow[];
}

async function groupRows(context: Context, plan: Plan, rows: ChainRow[], actor: string, file: string) {
  const groups = new Map<string, Group>();
  const others: ChainRow[] = [];
  for (const written of rows) {
    await orProblem(plan, [written], async () => {
      const row = { ...written, by: written.by && partyByNameOrDid(context, written.by).did };
      if (row.by && !row.revoked && row.by !== actor) return void others.push(row);
      const party = await partyOfRow(context, row.party, file);
      const group = groups.get(party.did) ?? { party, rows: [], kept: [] };
      if (party.card) group.party = party;
      group.rows.push(row);
      groups.set(party.did, group);
    });
  }
  for (const row of rows.some(({ revoked }) => revoked) ? others : []) {
    // A fault in such a row is its own accreditor's to mend.
    const party = await orProblem({ ...plan, problems: [] }, [row], () => partyOfRow(context, row.party, file));
    if (party) groups.get(party.did)?.kept.push(row);
  }
  if (others.length > 0) plan.notes.push(`Left to the accreditor that "by" names: ${plural(others.length, 'row')}.`);
  return [...groups.values()];
}

const keyOf = ({ role, types, schema, jurisdictions, revoked, by }: ChainRow): string =>
  JSON.stringify([role, types.toSorted(), schema, jurisdictions.toSorted(), revoked && [by]]).toLowerCase();

async function planSubject(plan: Plan, subject: PlanParty, { rows, kept }: Group): Promise<Planned[]> {
  const planned: Planned[] = [];
  const seen = new Map<string, ChainRow>();
  const changed = new Map<string, number>();
  const revoking = new Map<ChainRow, Revocation>();
  for (const row of rows.filter(({ revoked }) => revoked)) {
    const revocation = await orProblem(plan, [row], () => readRevocation(row));
    if (revocation) revoking.set(row, revocation);
  }
  const revocations = [...revoking.values()];
  const disputed = new Set<Revocation>();
  const isUncontradicted = (row: ChainRow): Promise<boolean | undefined> =>
    orProblem(plan, [row], () => {
      const opposite = revocations.find((other) => contradicts(other, row, subject.access.actor.did));
      if (!opposite) return true;
      disputed.add(opposite);
      throw new TrustdeskError('INVALID_INPUT', `Line ${opposite.line} revokes what this row grants.`);
    });
  for (const row of kept) await isUncontradicted(row);
  // Granting rows first, so that a contradiction is reported once.
  for (const row of rows.toSorted((a, b) => Number(a.revoked) - Number(b.revoked))) {
    const { line, role } = row;
    const fault = (message: string): void => void plan.problems.push({ line, message });
    const twin = seen.get(keyOf(row));

    if (twin && twin.expires !== row.expires) fault(`Line ${twin.line} asks for the same with another expiry.`);
    else if (twin) plan.notes.push(`Line ${line} repeats line ${twin.line}.`);
    const revocation = revoking.get(row);
    if (twin || (row.revoked ? !revocation || disputed.has(revocation) : !(await isUncontradicted(row)))) continue;
    seen.set(keyOf(row), row);

    const outcome = await orProblem(plan, [row], async () => {
      if (revocation) return planRevocation(subject, revocation, revocations);
      const particulars = { ...subject.invitee.particulars, ...(row.decision && { decision: row.decision }) };
      const ofRow = { ...subject, invitee: { ...subject.invitee, particulars } };
      return role && planRenaming(ofRow, row, await planGrant(ofRow, { ...row, role }));
    });
    // An accreditation of several types may stand in several rows, and is renewed once.
    const attributeId = outcome?.state === 'offer' ? outcome.issuerAttribute?.attributeId : undefined;
    if (!outcome || (attributeId && changed.has(attributeId))) continue;
    if (attributeId) changed.set(attributeId, line);
    planned.push({ row, ...outcome });
  }
  plan.notes.push(...overlapNotes([...seen.values()].filter(({ revoked }) => !revoked)));
  return planned;
}

function gather(worked: WorkedPlan, planned: readonly Planned[]): void {
  const { plan } = worked;
  const revoked = new Set<string>();
  for (const outcome of planned.toSorted((a, b) => a.row.line - b.row.line)) {
    switch (outcome.state) {
      case 'satisfied':
        plan.satisfied++;
        if (outcome.note) plan.notes.push(outcome.note);
        break;
      case 'pending':
        plan.pending++;
        worked.pending.push(outcome.invitation);
        break;
      case 'offer':
        plan.actions.push({ ...outcome.action, invitation: outcome.offer.invitation });
        worked.offers.push(outcome.offer);
        break;
      case 'revoke':
        if (outcome.note) plan.notes.push(outcome.note);
        for (const { action, issuerAttribute } of outcome.revocations) {
          if (revoked.has(issuerAttribute.attributeId)) continue;
          revoked.add(issuerAttribute.attributeId);
          plan.actions.push(action);
          worked.revocations.push(issuerAttribute);
          if (outcome.row.decision) worked.decisions.add(`${nameOf(action)}: decision ${outcome.row.decision}`);
        }
    }
  }
  plan.problems.sort((a, b) => a.line - b.line);
}

/** Compares a chain file with the registry. It signs nothing, and names every row that cannot be carried out. */
export async function makePlan(
  context: Context,
  identity: Identity,
  file: FileHandle,
  task: Task,
): Promise<WorkedPlan> {
  const path = fileExchange(context).pathOf(file);
  const { rows, problems, notes } = readChainFile(await readUserFile(path, MAX_CHAIN_FILE_BYTES, file.name), file.name);
  const plan: Plan = { actions: [], satisfied: 0, pending: 0, problems, notes };
  const exclusive = exclusively(context, { operation: 'apply', as: identity.did });
  const [withParty, withoutParty] = [rows.filter(({ party }) => party), rows.filter(({ party }) => !party)];
  const groups = await groupRows(context, plan, withParty, identity.did, path);
  const authority = await readAuthority(context, identity, { task });
  const access = await openWriteAccess(context, identity, task);

  let done = 0;
  const planGroup = async (group: Group): Promise<Planned[]> => {
    const { party, rows: ofParty } = group;
    const invitee = await orProblem(plan, ofParty, () => readInvitee(context, party, task, namesInRows(ofParty)));
    task.progress({ message: 'Comparing the file with the registry', done: ++done, total: groups.length });
    if (!invitee) return [];
    const open = await openInvitations(context, authority, invitee.did, task);
    return planSubject(plan, { context, task, authority, access, invitee, open }, group);
  };
  const worked: WorkedPlan = {
    plan,
    access,
    offers: [],
    revocations: [],
    decisions: new Set(),
    pending: [],
    entries: [],
    exclusive,
  };
  gather(worked, (await mapFew(groups, planGroup)).flat());
  worked.entries = planDirectory(context, plan, groups, withoutParty);
  plan.unfinishedJob = leftToInvite(context, identity.did, grantsOf(plan))?.job.id;
  return worked;
}
