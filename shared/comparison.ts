import type { Report, Verdict } from './report';
import { isPresentation, outcomeOf, partsOf } from './report-parts';
import { plural, shortened } from './text';

export interface Difference {
  /** Such as `payload.vc.credentialSubject.grade`. */
  path: string;
  /** `shape`: the two values are of different kinds. `value`: they are of one kind, and differ. */
  kind: 'added' | 'missing' | 'shape' | 'value';
  /** A description of the value, such as "text of 12 characters". Absent on the side that lacks the field. */
  suspect?: string;
  genuine?: string;
}

export interface ComparedPart {
  title: string;
  /** What stands out, in sentences. */
  notes: string[];
  differences: Difference[];
  /** How many further differences are not listed. */
  more: number;
}

export interface Comparison {
  /** The verdict on the token that was given as genuine. */
  genuineVerdict: Verdict;
  notes: string[];
  parts: ComparedPart[];
}

const MOST_DIFFERENCES = 200;
const ORDER: Difference['kind'][] = ['added', 'missing', 'shape', 'value'];
/** These say how a token was made, and nothing about a person. */
const SHOWN = /^header\.(alg|typ|cty)$|^payload\.(v[cp]\.)?(type|@context|vct|docType|_sd_alg)(\.\d+)?$/;
/** Credentials are compared on their own. */
const HELD = /^payload\.(vp\.)?verifiableCredential$/;
const PERSONAL_NAME = /.@|did:|\d{5}|[^\w@$:./#-]|.{81}/u;

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const kindOf = (value: unknown): string => (Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value);

function masked(value: unknown, path: string): string | undefined {
  if (typeof value === 'string')
    return SHOWN.test(path) ? JSON.stringify(shortened(value, 100)) : `text of ${plural(value.length, 'character')}`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isContainer(value)) return `an object with ${plural(Object.keys(value).length, 'field')}`;
  if (value === undefined) return undefined;
  return value === null ? 'null' : typeof value === 'number' ? 'a number' : 'true or false';
}

function* differencesOf(suspect: unknown, genuine: unknown, path: string): Generator<Difference> {
  if (suspect === genuine || HELD.test(path)) return;
  const isSameKind = kindOf(suspect) === kindOf(genuine);
  if (isSameKind && isContainer(suspect) && isContainer(genuine)) {
    for (const name of new Set([...Object.keys(genuine), ...Object.keys(suspect)])) {
      const own = (side: Record<string, unknown>): unknown => (Object.hasOwn(side, name) ? side[name] : undefined);
      const step = PERSONAL_NAME.test(name) ? '(masked)' : name;
      yield* differencesOf(own(suspect), own(genuine), path ? `${path}.${step}` : step);
    }
    return;
  }
  const kind = genuine === undefined ? 'added' : suspect === undefined ? 'missing' : isSameKind ? 'value' : 'shape';
  yield { path, kind, suspect: masked(suspect, path), genuine: masked(genuine, path) };
}

function notesOn(suspect: Report, genuine: Report, isSame: boolean): string[] {
  const signer = isPresentation(suspect) ? 'holder' : 'issuer';
  const signature = outcomeOf([suspect], ['signature']);
  const isSameKey = suspect.content?.header?.kid === genuine.content?.header?.kid;
  const isSameSigned = suspect.digest === genuine.digest;
  return [
    isSame && 'The content is the same.',
    isSame && signature === 'fail' && 'Only the signature, or how the content is written, differs.',
    !isSame && isSameSigned && 'The signed part is the same. The disclosed claims differ.',
    !isSame &&
      !isSameSigned &&
      suspect.id !== undefined &&
      suspect.id === genuine.id &&
      'Both have the same id, and other content.',
    suspect.format !== genuine.format && `The formats differ: ${suspect.format} and ${genuine.format}.`,
    suspect.issuer !== genuine.issuer
      ? `They name different ${signer}s.`
      : !isSameKey && `They name the same ${signer}, and different keys.`,
  ].filter((note) => typeof note === 'string');
}

function comparePart(title: string, suspect: Report, genuine: Report): ComparedPart {
  const all = [...differencesOf(suspect.content, genuine.content, '')].sort(
    (a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind),
  );
  const differences = all.slice(0, MOST_DIFFERENCES);
  return {
    title,
    notes: notesOn(suspect, genuine, all.length === 0),
    differences,
    more: all.length - differences.length,
  };
}

function counterpartOf(suspect: Report, candidates: Report[]): Report | undefined {
  return (
    candidates.find(({ id }) => id !== undefined && id === suspect.id) ??
    candidates.find(({ types }) => types.join() === suspect.types.join()) ??
    candidates[0]
  );
}

/** What differs between two tokens, with their values masked. Both reports need their `content`. */
export function compareReports(suspect: Report, genuine: Report): Comparison {
  const credentialsOf = (report: Report) => partsOf(report).filter((part) => !isPresentation(part));
  const decoded = credentialsOf(genuine).filter(({ content }) => content);
  const notes =
    genuine.verdict === 'valid'
      ? []
      : [`The token that was given as genuine is itself ${genuine.verdict} (${genuine.code}).`];
  const areEnvelopes = [suspect, genuine].every((report) => isPresentation(report) && report.content);
  const parts = areEnvelopes ? [comparePart('Presentation', suspect, genuine)] : [];
  for (const [index, credential] of credentialsOf(suspect).entries()) {
    const title = credential === suspect ? 'Credential' : `Credential ${index + 1}`;
    const counterpart = counterpartOf(credential, decoded);
    if (!credential.content) notes.push(`${title} cannot be decoded, so it was not compared.`);
    else if (counterpart) parts.push(comparePart(title, credential, counterpart));
    else notes.push(`${title} was not compared: the genuine token holds no credential that can be decoded.`);
  }
  if (parts.length + notes.length === 0) notes.push('The suspect holds nothing that can be compared.');
  return { genuineVerdict: genuine.verdict, notes, parts };
}

export const DIFFERENCE_TITLES: Record<Difference['kind'], string> = {
  added: 'Only in the suspect',
  missing: 'Only in the genuine one',
  shape: 'Another kind of value',
  value: 'Another value',
};
