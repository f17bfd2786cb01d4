import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { IssueProposal } from '@shared/api/credentials';
import type { FileHandle } from '@shared/api/operation';
import type { FormField, RowProblem } from '@shared/credentials';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { dateReader } from '../files/read-date';
import { readTable, type Table, type TableRow, type TableShape } from '../files/read-table';
import { readUserFile } from '../files/user-files';
import { csvFile } from '../files/write-csv';
import { partyByNameOrDid } from '../identities/resolve-party';
import { applyValues, extraField, type ReadDate } from './claims/typed-values';
import { proposeIssuing, unknownClaimsWarning } from './issue';
import { newCredentialId, planIssuing, readExpiry, startOf, type IssueRequest, type IssuingPlan } from './plan-issuing';
import type { Holder } from './sign-credentials';

export const MAX_BULK_ROWS = 10_000;
const MAX_BULK_BYTES = 32 * 1024 * 1024;
const ROWS_BETWEEN_PAUSES = 200;

const HOLDER = 'did';
const EXPIRES = 'expires';
const OTHER_HEADINGS = { holder: HOLDER, 'holder did': HOLDER, to: HOLDER, expiry: EXPIRES, expirationDate: EXPIRES };

export const templateOf = (fields: readonly FormField[]): string =>
  csvFile([HOLDER, ...fields.map(({ name }) => name), EXPIRES], []);

/** A column is headed by a claim's name or by its title, as the form shows it. */
function shapeOf(fields: readonly FormField[]): TableShape {
  const titled = fields.filter(({ title }) => fields.filter((other) => other.title === title).length === 1);
  return {
    required: [HOLDER],
    optional: [EXPIRES, ...fields.map(({ name }) => name)],
    aliases: {
      ...OTHER_HEADINGS,
      ...Object.fromEntries(titled.map(({ title, name }) => [title, name])),
      ...Object.fromEntries(fields.map(({ name }) => [name, name])),
    },
    maxRows: MAX_BULK_ROWS,
  };
}

const claimColumns = ({ columns }: Table): string[] => columns.filter((name) => name !== HOLDER && name !== EXPIRES);

function rowReader(context: Context, plan: IssuingPlan, table: Table): (row: TableRow) => Holder | string[] {
  const datesOf = (column: string): ReadDate => dateReader(table.rows.map(({ cells }) => cells.get(column)));
  const columns = claimColumns(table).map((name) => ({
    field: plan.fields.find((field) => field.name === name) ?? extraField(name),
    readDate: datesOf(name),
  }));
  const readExpiryDate = datesOf(EXPIRES);
  const start = startOf(context, plan.terms);

  return ({ cells, fault }) => {
    if (fault) return [fault];
    const holder: Holder = { id: newCredentialId(), did: '', claims: {} };
    const faults = applyValues(
      holder.claims,
      columns.map(({ field, readDate }) => [field, cells.get(field.name) ?? '', readDate]),
    );
    const party = cells.get(HOLDER);
    try {
      if (party === undefined) faults.unshift(`It has no ${HOLDER}.`);
      else ({ did: holder.did, name: holder.name } = partyByNameOrDid(context, party));
    } catch (error) {
      if (!hasCode(error, 'PARTY_UNKNOWN')) throw error;
      faults.unshift(error.message);
    }
    const expires = cells.get(EXPIRES);
    const end = expires === undefined ? undefined : readExpiry(expires, start, readExpiryDate);
    if (end && 'fault' in end) faults.push(`${EXPIRES} ${end.fault}`);
    else holder.expires = end?.iso;
    if (faults.length === 0) faults.push(...plan.check(holder));
    return faults.length > 0 ? faults : holder;
  };
}

/** Every bad row is named, and while there is one nothing can be signed. */
export async function proposeBulk(
  context: Context,
  request: IssueRequest & { file: FileHandle },
  task: Task,
): Promise<IssueProposal | { problems: RowProblem[] }> {
  const { name } = request.file;
  const bytes = await readUserFile(fileExchange(context).pathOf(request.file), MAX_BULK_BYTES, name);
  // The columns depend on the schema, so the list is chosen before the rows can be counted.
  const plan = await planIssuing(context, request, MAX_BULK_ROWS, task);
  const table = readTable(bytes, name, shapeOf(plan.fields));
  if (table.rows.length === 0) throw new TrustdeskError('TABLE_UNREADABLE', `${name} has no row below its header.`);
  if (table.columns.includes('id')) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} has a column named id, but that claim is the holder's DID.`, {
      remedy: 'Rename the column, to studentId for example, or remove it.',
    });
  }

  const read = rowReader(context, plan, table);
  const holders: Holder[] = [];
  const problems: RowProblem[] = [];
  for (const [index, row] of table.rows.entries()) {
    const outcome = read(row);
    if (Array.isArray(outcome)) problems.push({ line: row.line, message: outcome.join(' ') });
    else holders.push(outcome);
    if (index % ROWS_BETWEEN_PAUSES > 0) continue;
    task.progress({ message: 'Checking the rows', done: index, total: table.rows.length });
    await letOthersRun(undefined, { signal: task.signal });
  }
  if (problems.length > 0) return { problems };
  return proposeIssuing(context, plan, holders, unknownClaimsWarning(plan, claimColumns(table)));
}
