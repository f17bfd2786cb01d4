import { NAME_DOUBTS } from '@shared/names';
import type { Named, Role, Standing, TrustNode } from '@shared/registry';
import { revealInvisible } from '@shared/text';
import { shorten } from './identifiers';
import type { Wording } from './verdicts';

export const ROLES: Record<Role, string> = { RootTAO: 'RootTAO', TAO: 'TAO', TI: 'Trusted Issuer' };

export const STATES: Record<Standing, Wording> = {
  active: { word: 'Active', tone: 'good' },
  'chain-broken': { word: 'Chain broken', tone: 'bad' },
  invited: { word: 'Invited', tone: 'neutral' },
  revoked: { word: 'Revoked', tone: 'bad' },
  expired: { word: 'Expired', tone: 'bad' },
  'not-yet-valid': { word: 'Not yet valid', tone: 'warn' },
  unreadable: { word: 'Unreadable', tone: 'warn' },
};

const BREAKS: Record<NonNullable<TrustNode['brokenAbove']>['state'], string> = {
  active: 'An accreditation above it is not in force.',
  invited: 'An accreditation above it has not been accepted.',
  revoked: 'An accreditation above it is revoked.',
  expired: 'An accreditation above it has expired.',
  'not-yet-valid': 'An accreditation above it is not valid yet.',
  unreadable: 'An accreditation above it cannot be read.',
  missing: 'An accreditation above it is not in the mirror.',
  cycle: 'The accreditations above it vouch for each other.',
};

/** The registry goes on calling an accreditation active after one above it is revoked. The console does not. */
export function standingOf({ state, brokenAbove }: TrustNode): Wording {
  if (state !== 'active' || !brokenAbove) return STATES[state];
  return { ...STATES['chain-broken'], tone: brokenAbove.state === 'missing' ? 'warn' : 'bad' };
}

export function breakAbove({ brokenAbove }: TrustNode): string | undefined {
  return brokenAbove && `${BREAKS[brokenAbove.state]} No trust reaches it from a root.`;
}

export const roleOf = ({ role }: TrustNode): string => (role ? ROLES[role] : 'No role');

/** A RootTAO's accreditation names no type, since it may accredit for all. */
export const scopeOf = ({ role, types }: TrustNode): string => (role === 'RootTAO' ? 'Any type' : types.join(', '));

export function nameOf({ name, nameSource, nameDoubt, did }: Named): string {
  const remarks = [nameSource === 'registry' && 'self-declared', nameDoubt && NAME_DOUBTS[nameDoubt]].filter(Boolean);
  return revealInvisible(name && remarks.length > 0 ? `${name} (${remarks.join('; ')})` : (name ?? shorten(did)));
}

export const chainPath = (attributeId: string): string => `/chain?attribute=${encodeURIComponent(attributeId)}`;
