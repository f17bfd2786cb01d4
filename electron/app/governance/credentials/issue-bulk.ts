import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import type { Context, Task } from '@app/workspace/context';
import { readChosenFile } from '@app/workspace/files/exchange';
import { aliasesOf, EXPIRY_HEADINGS, isOneOf, START_HEADINGS } from '@app/workspace/files/period-headings';
import { dateReader } from '@app/workspace/files/read-date';
import { readTable, type Table, type TableRow, type TableShape } from '@app/workspace/files/read-table';
import { csvFile } from '@app/workspace/files/write-csv';
import { yielding } from '@app/workspace/yielding';
import type { IssueProposal } from '@shared/api/credentials';
import type { FileHandle } from '@shared/api/operation';
import type { FormField, RowProblem } from '@shared/credentials';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { quoted } from '@shared/text';
import { applyValues, claimDateReader, extraField } from './claims/typed-values';
import { proposeIssuing, unknownClaimsWarning } from './issue';
import { doubtfulExpiry, readPeriod } from './period';
import { newCredentialId, planIssuing, type IssueRequest, type IssuingPlan } from './plan-issuing';
import type { Holder } from './sign-credentials';

export const MAX_BULK_ROWS = 10_000;
const MAX_BULK_BYTES = 32 * 1024 * 1024;
const ROWS_BETWEEN_REPORTS = 200;

const HOLDER = 'did';
const EXPIRES = 'expires';
const VALID_FROM = 'validFrom';
const OTHER_HEADINGS = {
  ...aliasesOf(HOLDER, ['holder', 'holder did', 'to']),
  ...aliasesOf(EXPIRES, EXPIRY_HEADINGS),
  ...aliasesOf(VALID_FROM, START_HEADINGS),
};
const NOT_IN_FORCE = /^(revoked?|suspend(ed)?)$/i;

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

/** A schema may have a claim of its own that is named validFrom. */
const claimColumns = ({ fields }: IssuingPlan, { columns }: Table): string[] =>
  columns.filter(
    (name) =>
      name !== HOLDER && name !== EXPIRES && (name !== VALID_FROM || fields.some((field) => field.name === name)),
  );

function rowReader(context: Context, plan: IssuingPlan, table: Table): (row: TableRow) => Holder | string[] {
  const cellsOf = (column: string) => table.rows.map(({ cells }) => cells.get(column));
  const names = claimColumns(plan, table);
  const columns = names.map((name) => ({
    field: plan.fields.find((field) => field.name === name) ?? extraField(name),
    readDate: claimDateReader(cellsOf(name)),
  }));
  const now = context.now();
  const [readStart, readEnd] = [VALID_FROM, EXPIRES].map((name) => dateReader(cellsOf(name), { now }));
  const hasStart = !names.includes(VALID_FROM);
  const stateColumns = names.filter(
    (name) => isOneOf(['status', 'state'], name) && !plan.fields.some((field) => field.name === name),
  );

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
    const ended = stateColumns.find((name) => NOT_IN_FORCE.test(cells.get(name) ?? ''));
    if (ended) faults.push(`${ended} says ${cells.get(ended)}, but the credential would be valid. Remove the row.`);
    const period = readPeriod(
      now,
      { label: VALID_FROM, text: hasStart ? cells.get(VALID_FROM) : undefined, read: readStart },
      { label: EXPIRES, text: cells.get(EXPIRES), read: readEnd },
      plan.terms,
    );
    if (Array.isArray(period)) faults.push(...period);
    else Object.assign(holder, period);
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
  const bytes = await readChosenFile(context, request.file, MAX_BULK_BYTES);
  // The columns depend on the schema, so the list is chosen before the rows can be counted.
  const plan = await planIssuing(context, request, MAX_BULK_ROWS, task);
  const table = readTable(bytes, name, shapeOf(plan.fields));
  if (table.rows.length === 0) throw new TrustdeskError('TABLE_UNREADABLE', `${name} has no row below its header.`);
  if (table.columns.includes('id')) {
    throw new TrustdeskError('TABLE_UNREADABLE', `${name} has a column named id, but that claim is the holder's DID.`, {
      remedy: 'Rename the column, to studentId for example, or remove it.',
    });
  }
  const isEndGiven = request.expires !== undefined || table.columns.includes(EXPIRES);
  const doubtful = isEndGiven ? undefined : doubtfulExpiry(plan.fields, table.columns);
  if (doubtful) {
    throw new TrustdeskError(
      'TABLE_UNREADABLE',
      `The column ${quoted(doubtful)} could be the end of each credential.`,
      { remedy: `If it is, name it ${EXPIRES}. If it is a claim, give an expiry for all: a date, or "never".` },
    );
  }

  const read = rowReader(context, plan, table);
  const holders: Holder[] = [];
  const problems: RowProblem[] = [];
  for await (const [index, row] of yielding(table.rows.entries(), task.signal)) {
    const outcome = read(row);
    if (Array.isArray(outcome)) problems.push({ line: row.line, message: outcome.join(' ') });
    else holders.push(outcome);
    if (index % ROWS_BETWEEN_REPORTS === 0)
      task.progress({ message: 'Checking the rows', done: index, total: table.rows.length });
  }
  if (problems.length > 0) return { problems };
  return proposeIssuing(context, plan, holders, unknownClaimsWarning(plan, claimColumns(plan, table)));
}
