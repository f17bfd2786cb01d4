import { ROLE_NAMES, type Impact, type InvitedRole, type NamedDid, type Plan, type ScopeEntry } from './chain';
import { jurisdictionName } from './jurisdictions';
import { plural } from './text';

export const nameOf = ({ name, did }: NamedDid): string => name ?? did;

/** A name proves nothing, so a review always gives the DID with it. */
export const nameAndDid = ({ name, did }: NamedDid): string => (name ? `${name} (${did})` : did);

export const dayOf = (iso: string): string => iso.slice(0, 10);

export const typesOf = (scope: readonly ScopeEntry[]): string[] => [...new Set(scope.flatMap(({ types }) => types))];

/** `Diploma in Finland; Transcript in Europe` */
export function describeScope(scope: readonly ScopeEntry[]): string {
  return scope
    .map(({ types, jurisdictions }) => {
      const what = types.join(', ') || 'plain attestations';
      return jurisdictions.length > 0 ? `${what} in ${jurisdictions.map(jurisdictionName).join(', ')}` : what;
    })
    .join('; ');
}

type DescribedTerms = { role?: InvitedRole; scope: readonly ScopeEntry[]; starts?: string; expires?: string };

/** `Trusted Issuer for Diploma in Europe until 2028-01-31` */
export function describeTerms({ role, scope, starts, expires }: DescribedTerms): string {
  return [
    role ? ROLE_NAMES[role] : 'Accreditation',
    scope.length > 0 && `for ${describeScope(scope)}`,
    starts && `from ${dayOf(starts)}`,
    expires && `until ${dayOf(expires)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function describeSettledRows(plan: Plan): string {
  const { actions, problems, satisfied, pending, awaiting, directoryChanges } = plan;
  return [
    actions.length + problems.length === 0 && (directoryChanges ? 'Nothing to sign.' : 'Nothing to do.'),
    satisfied > 0 && `The registry already satisfies ${plural(satisfied, 'row')}.`,
    pending > 0 && `${plural(pending, 'row waits', 'rows wait')} for an invitation to be accepted.`,
    awaiting && `${plural(awaiting, 'row awaits', 'rows await')} a DID.`,
    directoryChanges && `Applying it updates ${plural(directoryChanges, 'entry', 'entries')} of the directory.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export const lasting = (expires?: string): string => (expires ? `lasts until ${dayOf(expires)}` : 'has no end');

export const lossText = ({ counts: { loses, keeps } }: Impact, term = ''): string =>
  `${plural(loses, 'organisation loses', 'organisations lose')} trust${term}, and ${plural(keeps, 'keeps', 'keep')} it by another path.`;

export const failingText = (credentials: number): string =>
  `${plural(credentials, 'credential')} issued from this workspace will fail.`;
