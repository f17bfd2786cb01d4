import { lastMomentOf } from '@app/workspace/files/read-date';
import type { InvitedRole, ScopeEntry } from '@shared/chain';
import { errorWith } from '@shared/errors/index';
import { readJurisdiction } from '@shared/jurisdictions';
import { quoted } from '@shared/text';
import { schemaIdOf } from '@trust/schemas/ids';
import { isoOf, secondsOf } from '@trust/time';
import { TYPES, withoutBaseTypes } from '@trust/vocabulary';

/** A grant as someone typed it. */
export interface GrantInput {
  role: InvitedRole;
  types: string[];
  schema?: string;
  jurisdictions: string[];
  expires?: string;
}

/** What is left out is taken from the grantor's own accreditation. */
export type RequestedScope = Omit<ScopeEntry, 'schema'> & { schema?: string };

export interface GrantRequest {
  role: InvitedRole;
  scope: RequestedScope[];
  expires?: string;
  /** The expiry named only a day, so a grantor whose own time ends on that day may still grant it. */
  wholeDay?: boolean;
}

const TYPE_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.:/#-]{0,199}(?<![.:])$/u;
const RESERVED_TYPES = new Set(Object.values(TYPES).map((type) => type.toLowerCase()));

const invalid = errorWith('INVALID_INPUT');

export function readTypes(written: readonly string[]): string[] {
  const types = withoutBaseTypes([
    ...new Set(written.flatMap((text) => text.normalize('NFKC').split(',')).map((text) => text.trim())),
  ]);
  for (const type of types) {
    if (type && !TYPE_NAME.test(type))
      throw invalid(`${quoted(type)} is not a type. A type is one word, such as Diploma.`);
    if (RESERVED_TYPES.has(type.toLowerCase())) throw invalid(`${type} comes with a role. It is not a type to grant.`);
  }
  return types.filter(Boolean);
}

export function readEntry({ types, schema, jurisdictions }: Omit<GrantInput, 'role'>): RequestedScope {
  const schemaId = schema && schemaIdOf(schema);
  if (schema && !schemaId) throw invalid(`${quoted(schema)} is not the id or the URL of a schema.`);
  const uris = jurisdictions.map((text) => {
    const uri = readJurisdiction(text);
    if (!uri) throw invalid(`${quoted(text)} is not a jurisdiction. Write a code such as FIN or EUR, or a URI.`);
    return uri;
  });
  return { types: readTypes(types), schema: schemaId, jurisdictions: [...new Set(uris)] };
}

export function readExpiry(written: string | undefined): Pick<GrantRequest, 'expires' | 'wholeDay'> {
  if (!written) return {};
  if (!written.includes('T')) return { expires: lastMomentOf(written), wholeDay: true };
  return { expires: isoOf(secondsOf(new Date(written))) };
}

export function readGrantRequest(written: GrantInput): GrantRequest {
  const { role } = written;
  const entry = readEntry(written);
  if (role === 'ti' || role === 'tao') {
    if (entry.types.length === 0)
      throw invalid('Name the type of credential that it is accredited for, such as Diploma.');
    return { role, scope: [entry], ...readExpiry(written.expires) };
  }
  // A limit that was asked for must not be dropped in silence.
  if (entry.types.length > 0 || entry.schema || entry.jurisdictions.length > 0) {
    const why = role === 'root' ? 'A RootTAO may accredit for anything' : 'Onboarding accredits for nothing';
    throw invalid(`${why}, so it takes no type, schema or jurisdiction.`);
  }
  return { role, scope: [], ...readExpiry(written.expires) };
}
