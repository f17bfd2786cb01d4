import { isRetirement, type Ending } from '@shared/endings';
import { quoted, shown } from '../checks/findings';

export function codeOf(ending: Ending | undefined): `ACCREDITATION_${'SUSPENDED' | 'RETIRED' | 'REVOKED'}` {
  if (ending?.kind === 'suspended') return 'ACCREDITATION_SUSPENDED';
  return isRetirement(ending) ? 'ACCREDITATION_RETIRED' : 'ACCREDITATION_REVOKED';
}

export const REVOKED_SINCE = 'stood at that time, and has been revoked since';

/** Follows "The issuer's accreditation". */
export function describeEnding({ kind, by, since = '', successor, decision }: Ending): string {
  const who = `by ${shown(by)}${decision ? ` (decision ${quoted(decision)})` : ''}`;
  const day = since.slice(0, 10);
  switch (kind) {
    case 'suspended':
      return `was suspended ${who}${since && ` on ${day}`}`;
    case 'transferred':
      return `was retired ${who}: moved to ${shown(successor ?? 'another accreditor')} on ${day}`;
    case 'retired':
      return `was retired ${who}${successor ? `, with ${shown(successor)} as successor` : ''}: closed on ${day}`;
    case 'compromised':
      return `was revoked ${who}, as compromised since ${since}`;
    case 'revoked':
      return `was revoked ${who}`;
  }
}
