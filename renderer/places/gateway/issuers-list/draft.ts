import { linesIn } from '@renderer/format/typed-lists';
import { orNothing } from '@shared/errors/index';
import { isDirect, type ListedIssuer, type Permission } from '@shared/gateway/listed-issuer';

export interface ClaimDraft {
  /** A claim's name, or a JSONPath. */
  claim: string;
  values: string;
  /** As it was stored, which may have both a name and a path. */
  stored?: { name?: string; path?: string };
}

export interface PermissionDraft {
  type: string;
  /** Days, in UTC. */
  from: string;
  to: string;
  stored?: Permission['validFor'];
  claims: ClaimDraft[];
}

const NOT_TEXT = ' (not as text)';

/** Whoever types 777 means it whether a credential has it as a number or as text. */
function valuesOf(line: string): unknown[] {
  const bare = line.endsWith(NOT_TEXT) ? line.slice(0, -NOT_TEXT.length) : line;
  const value = orNothing((): unknown => JSON.parse(bare));
  if (value === undefined) return [line];
  if (bare !== line || typeof value === 'string' || (typeof value === 'object' && value !== null)) return [value];
  return JSON.stringify(value) === line ? [value, line] : [line];
}

/** The lines that are read back as these values. Text is written bare wherever that can be done. */
export function linesFor(values: readonly unknown[]): string[] {
  const written = new Set(values.map((value) => JSON.stringify(value)));
  const lines = values.map((value) => {
    const json = JSON.stringify(value);
    const bare = typeof value === 'string' ? value : json;
    const meant = linesIn(bare)[0] === bare ? valuesOf(bare).map((one) => JSON.stringify(one)) : [];
    if (meant.includes(json) && meant.every((one) => written.has(one))) return bare;
    return typeof value === 'string' ? json : json + NOT_TEXT;
  });
  return [...new Set(lines)];
}

const dayOf = (instant: string | undefined): string => (instant ? new Date(instant).toISOString().slice(0, 10) : '');

/** A day that was not changed keeps the exact time that it had. */
function instantOf(day: string, stored: string | undefined, time: string): string | undefined {
  if (day === dayOf(stored)) return stored;
  return day ? `${day}T${time}Z` : undefined;
}

export const newPermission = (): PermissionDraft => ({ type: '', from: '', to: '', claims: [] });

export function draftsOf({ credentials }: ListedIssuer): PermissionDraft[] {
  return credentials.filter(isDirect).map(({ credentialsType, validFor, claims }) => ({
    type: credentialsType,
    from: dayOf(validFor?.from),
    to: dayOf(validFor?.to),
    stored: validFor,
    claims: claims.map(({ name, path, allowedValues }) => ({
      claim: path ?? name ?? '',
      values: linesFor(allowedValues).join('\n'),
      stored: { name, path },
    })),
  }));
}

function claimOf({ claim, values, stored }: ClaimDraft): Permission['claims'][number] {
  const text = claim.trim();
  const isUnchanged = stored !== undefined && claim === (stored.path ?? stored.name);
  const place = isUnchanged
    ? { ...stored }
    : text.startsWith('$')
      ? { name: text.slice(0, 255), path: text }
      : { name: text };
  return { ...place, allowedValues: linesIn(values).flatMap(valuesOf) };
}

export function issuerOf(did: string, drafts: readonly PermissionDraft[]): ListedIssuer {
  const credentials = drafts.map(({ type, from, to, stored, claims }) => ({
    credentialsType: type.trim(),
    validFor:
      from || to
        ? { from: instantOf(from, stored?.from, '00:00:00'), to: instantOf(to, stored?.to, '23:59:59') }
        : undefined,
    claims: claims.map(claimOf),
  }));
  return { did: did.trim(), credentials };
}
