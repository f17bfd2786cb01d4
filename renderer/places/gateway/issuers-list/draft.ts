import { isDirect, type ListedIssuer, type Permission } from '@shared/gateway/listed-issuer';
import { linesOf } from '../form-text';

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

function valueOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return line;
  }
}

/** Text is written bare, unless it would be read back as something else. */
export function lineOf(value: unknown): string {
  const isPlain = typeof value === 'string' && linesOf(value)[0] === value && valueOf(value) === value;
  return isPlain ? value : JSON.stringify(value);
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
      values: allowedValues.map(lineOf).join('\n'),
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
  return { ...place, allowedValues: linesOf(values).map(valueOf) };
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
