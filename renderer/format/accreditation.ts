import { ACCREDITATION_STATES, type AccreditationState } from '@shared/endings';
import { NAME_DOUBTS } from '@shared/names';
import type { Named, Role, TrustNode } from '@shared/registry';
import { revealInvisible } from '@shared/text';
import { shorten } from './identifiers';
import type { Wording } from './verdicts';

export const ROLES: Record<Role, string> = { RootTAO: 'RootTAO', TAO: 'TAO', TI: 'Trusted Issuer' };

export const STATES: Record<AccreditationState, Wording> = {
  active: { word: 'Active', tone: 'good' },
  broken: { word: 'Chain broken', tone: 'bad' },
  invited: { word: 'Invited', tone: 'neutral' },
  suspended: { word: 'Suspended', tone: 'warn' },
  retired: { word: 'Retired', tone: 'neutral' },
  revoked: { word: 'Revoked', tone: 'bad' },
  expired: { word: 'Expired', tone: 'bad' },
  'not-yet-valid': { word: 'Not yet valid', tone: 'warn' },
  unknown: { word: 'Unknown', tone: 'warn' },
};

export const stateWording = ({ state }: Pick<TrustNode, 'state'>): Wording => STATES[state];

/** The other states speak for themselves. */
export const faultOf = ({ state, reason }: TrustNode): string | undefined =>
  state === 'broken' || state === 'unknown' ? reason : undefined;

type Granted = { role?: Role | null; types: readonly string[] };

export const roleOf = ({ role }: Granted): string => (role ? ROLES[role] : 'No role');

/** A RootTAO's accreditation names no type, since it may accredit for all. */
export const scopeOf = ({ role, types }: Granted): string => (role === 'RootTAO' ? 'Any type' : types.join(', '));

export function nameOf({ name, nameSource, nameDoubt, did }: Named): string {
  const remarks = [nameSource === 'registry' && 'self-declared', nameDoubt && NAME_DOUBTS[nameDoubt]].filter(Boolean);
  return revealInvisible(name && remarks.length > 0 ? `${name} (${remarks.join('; ')})` : (name ?? shorten(did)));
}

export const chainPath = (attributeId: string): string => `/organisations?attribute=${encodeURIComponent(attributeId)}`;

export const STATE_CHOICES = [
  { value: '', label: 'Any state' },
  ...Object.entries(STATES).map(([value, { word }]) => ({ value, label: word })),
] as { value: AccreditationState | ''; label: string }[];

/** A state or a role is in no index, so one that is typed into a filter is taken as chosen. */
export function typedFilter(text: string | undefined): { text?: string; state?: AccreditationState; role?: Role } {
  const isTyped = (word: string): boolean => word.toLowerCase() === text?.toLowerCase();
  const state = ACCREDITATION_STATES.find((one) => isTyped(one) || isTyped(STATES[one].word));
  const role = (Object.keys(ROLES) as Role[]).find((one) => isTyped(ROLES[one]));
  return state || role ? { state, role } : { text };
}
