import { aliasesOf, EXPIRY_HEADINGS } from '@app/workspace/files/period-headings';
import { dateReader } from '@app/workspace/files/read-date';
import { headingKey, readTable, type TableRow, type TableShape } from '@app/workspace/files/read-table';
import { decodeText } from '@app/workspace/files/user-files';
import type { InvitedRole, Plan } from '@shared/chain';
import type { DirectoryEntry } from '@shared/directory';
import { TrustdeskError } from '@shared/errors/index';
import type { Particulars } from '@shared/names';
import { readRole } from '@shared/roles';
import { quoted } from '@shared/text';
import { cleanParticulars } from '../grant/particulars';
import { decisionFaults, unreadCellFaults } from './unread-cells';
import { MAX_CELL_LENGTH, readYamlRows } from './yaml-rows';

/** What a row says about its organisation that stays in the directory. */
type OfficeCells = Pick<DirectoryEntry, 'contact' | 'email' | 'phone' | 'note' | 'columns'>;

const MAX_COLUMNS_KEPT = 50;

const PRIVATE_HEADINGS = [
  ['email', /^(contact)?(e?mail|courriel|sähköposti)(address)?$/],
  ['phone', /^(contact)?((tele)?phone|tel\.?|telefon|puhelin)(number)?$/],
  ['contact', /^(contact(person|name)?|kontakt|ansprechpartner|yhteyshenkilö)$/],
  ['note', /^(notes?|remarks?|comments?)$/],
] as const;

/** Headings that name the register, so that their cells hold the bare number. */
const REGISTER_HEADINGS = [
  ['VAT', /^vat(id|no\.?|number)?$/],
  ['LEI', /^lei(code)?$/],
  ['register', /^((reg\.?|register|registry|registration)(id|no\.?|nr\.?|number|code)|businessid|ytunnus)$/],
] as const;

/** Sorts the cells that are none of the chain file's own. Under a heading that starts with `#`, nothing is published. */
function readOfficeCells(cells: readonly (readonly [string, string])[]): OfficeCells & { identifiers: string[] } {
  const read: OfficeCells & { identifiers: string[] } = { columns: {}, identifiers: [] };
  const others: [string, string][] = [];
  for (const [heading, value] of cells) {
    const scheme = REGISTER_HEADINGS.find(([, pattern]) => pattern.test(headingKey(heading)))?.[0];
    const bare = heading.replace(/^#\s*/, '');
    const field = PRIVATE_HEADINGS.find(([, pattern]) => pattern.test(headingKey(bare)))?.[0];
    if (scheme) read.identifiers.push(value.includes(':') ? value : `${scheme}:${value}`);
    else if (field && !read[field]) read[field] = value;
    else others.push([bare, value]);
  }
  return { ...read, columns: Object.fromEntries(others.slice(0, MAX_COLUMNS_KEPT)) };
}

const isRegisterHeading = (heading: string): boolean =>
  REGISTER_HEADINGS.some(([, pattern]) => pattern.test(headingKey(heading)));

export const MAX_CHAIN_FILE_BYTES = 20_000_000;

const SIGNED_COLUMNS = ['legalName', 'identifier', 'decision'] as const;
const PRIVATE_COLUMNS = ['contact', 'email', 'phone', 'note'] as const;

export const CHAIN_TABLE = {
  required: ['did', 'role', 'type'],
  optional: ['name', 'schema', 'jurisdiction', 'expires', 'state', 'by', ...SIGNED_COLUMNS, ...PRIVATE_COLUMNS],
  aliases: {
    ...aliasesOf('type', ['types', 'credential type', 'credential types']),
    ...aliasesOf('schema', ['schema id']),
    ...aliasesOf('jurisdiction', ['jurisdictions', 'limit jurisdiction']),
    ...aliasesOf('expires', [...EXPIRY_HEADINGS, 'end date', 'until']),
    ...aliasesOf('state', ['status', 'accreditation status']),
    ...aliasesOf('by', ['accreditor', 'accredited by']),
    ...aliasesOf('name', ['organisation', 'organization']),
    ...aliasesOf('legalName', ['official name', 'registered name']),
    ...aliasesOf('identifier', ['identifiers']),
    ...aliasesOf('decision', [
      'decision reference',
      'decision ref',
      'decision ref.',
      'decision number',
      'decision no',
      'decision no.',
    ]),
  },
  maxRows: 20_000,
} as const satisfies TableShape;

/** What one row asks for. A revoking row without a role or a type stands for every one. */
export interface ChainRow extends Particulars {
  line: number;
  /** A DID, a name, a register number, or a card's file. Empty while the row awaits one. */
  party: string;
  role?: InvitedRole;
  types: string[];
  name?: string;
  schema?: string;
  jurisdictions: string[];
  expires?: string;
  revoked: boolean;
  /** It says to undo a revocation that stands in its way. */
  reinstate: boolean;
  /** Who grants it, where that is not the acting identity. */
  by?: string;
  office?: OfficeCells;
}

export interface ChainFile extends Pick<Plan, 'problems' | 'notes'> {
  rows: ChainRow[];
}

const REVOKED = /^revoked?$/i;
const REINSTATE = /^reinstated?$/i;
const ACTIVE = /^(active|accredited|valid)$/i;
const NO_DID_YET = /^([-–—?]+|n\/a|tb[acd]|none|pending|awaited|awaiting( did)?|not yet|to come|to follow)$/i;
const KNOWN_COLUMNS = new Set<string>([...CHAIN_TABLE.required, ...CHAIN_TABLE.optional]);
for (const column of PRIVATE_COLUMNS) KNOWN_COLUMNS.delete(column);

const listIn = (cell = ''): string[] => [...new Set(cell.split(/[,;|\n]/).map((item) => item.trim()))].filter(Boolean);

function readRow({ line, cells, fault }: TableRow, readDate: ReturnType<typeof dateReader>): ChainRow | string[] {
  if (fault) return [fault];
  if ([...cells.values()].some((cell) => cell.length > MAX_CELL_LENGTH)) {
    return [`A value is longer than the limit of ${MAX_CELL_LENGTH} characters.`];
  }
  const {
    did: written = '',
    role: roleText = '',
    state = 'active',
    expires,
    type,
    ...rest
  } = Object.fromEntries(cells);
  const revoked = REVOKED.test(state) || REVOKED.test(roleText);
  const role = readRole(roleText);
  const date = expires === undefined ? undefined : readDate(expires);

  const did = NO_DID_YET.test(written) ? '' : written;
  const others = [...cells].filter(([column]) => !KNOWN_COLUMNS.has(column));
  const { identifiers, ...office } = readOfficeCells(others);
  const name = rest.name ?? others.find(([heading]) => /^(institution|school)( name)?$/i.test(heading))?.[1];

  const faults = unreadCellFaults(others.filter(([heading]) => !isRegisterHeading(heading)));
  if (!revoked) faults.push(...decisionFaults(rest.decision));
  // A revocation must never wait in silence.
  if (!did && (revoked || !(name ?? rest.legalName))) faults.push('The DID is missing.');
  let particulars: Particulars = {};
  try {
    const numbers = [...(rest.identifier?.split(/[;|\n]/) ?? []), ...identifiers];
    particulars = cleanParticulars({ legalName: rest.legalName, identifiers: numbers, decision: rest.decision });
  } catch (error) {
    if (!(error instanceof TrustdeskError)) throw error;
    faults.push(error.message);
  }
  if (!roleText && !revoked) faults.push('The role is missing. Write ti, tao, root or onboard.');
  if (roleText && !role && !REVOKED.test(roleText)) {
    faults.push(`${quoted(roleText)} is not a role. Write ti, tao, root or onboard.`);
  }
  if (![ACTIVE, REVOKED, REINSTATE].some((word) => word.test(state))) {
    faults.push(`${quoted(state)} is not a state. Write active, revoked or reinstate.`);
  }
  if (revoked && REINSTATE.test(state)) faults.push('It says both to revoke and to reinstate.');
  if (!type && !revoked && (role === 'ti' || role === 'tao')) faults.push('The type is missing.');
  if (date && 'fault' in date) faults.push(`The expiry ${quoted(expires ?? '')} ${date.fault}`);
  if (faults.length > 0) return faults;

  return {
    line,
    party: did,
    role,
    types: listIn(type),
    name,
    ...particulars,
    office,
    schema: rest.schema,
    jurisdictions: listIn(rest.jurisdiction),
    expires: date && 'iso' in date ? date.iso : undefined,
    revoked,
    reinstate: REINSTATE.test(state),
    by: rest.by,
  };
}

function isYaml(bytes: Uint8Array, name: string): boolean {
  if (/\.(csv|tsv|xlsx?|ods)$/i.test(name)) return false;
  if (/\.(ya?ml|json)$/i.test(name)) return true;
  return /^(?:---|[[{]|- {1,8}\w+:|version:|accreditations:)/m.test(decodeText(bytes).slice(0, 10_000));
}

/** Reads every row that it can, and names every one that it cannot. */
export function readChainFile(bytes: Uint8Array, name: string): ChainFile {
  const table = isYaml(bytes, name) ? readYamlRows(bytes, name, CHAIN_TABLE) : readTable(bytes, name, CHAIN_TABLE);
  const kept = table.columns.filter((column) => !KNOWN_COLUMNS.has(column) && !isRegisterHeading(column));
  const file: ChainFile = { rows: [], problems: [], notes: [] };
  if (kept.length > 0)
    file.notes.push(`These columns go only into the directory: ${kept.slice(0, 20).map(quoted).join(', ')}.`);

  const readDate = dateReader(table.rows.map(({ cells }) => cells.get('expires')));
  for (const tableRow of table.rows) {
    const row = readRow(tableRow, readDate);
    if (Array.isArray(row)) file.problems.push({ line: tableRow.line, message: row.join(' ') });
    else file.rows.push(row);
  }
  return file;
}
