import { isRetirement, type Ending } from '@shared/endings';
import { says, type Words } from '../words';

export function codeOf(ending: Ending | undefined): `ACCREDITATION_${'SUSPENDED' | 'RETIRED' | 'REVOKED'}` {
  if (ending?.kind === 'suspended') return 'ACCREDITATION_SUSPENDED';
  return isRetirement(ending) ? 'ACCREDITATION_RETIRED' : 'ACCREDITATION_REVOKED';
}

export const REVOKED_SINCE = 'stood at that time, and has been revoked since';

/** Follows "The issuer's accreditation". */
export function describeEnding({ kind, by, since = '', successor, decision }: Ending): Words {
  const who = says`by ${{ by }}${decision ? says` (decision "${{ decision }}")` : ''}`;
  const day = says`${{ since: since.slice(0, 10) }}`;
  switch (kind) {
    case 'suspended':
      return says`was suspended ${who}${since && says` on ${day}`}`;
    case 'transferred':
      return says`was retired ${who}: moved to ${successor ? { otherDid: successor } : 'another accreditor'} on ${day}`;
    case 'retired':
      return says`was retired ${who}${successor ? says`, with ${{ otherDid: successor }} as successor` : ''}: closed on ${day}`;
    case 'compromised':
      return says`was revoked ${who}, as compromised since ${{ since }}`;
    case 'revoked':
      return says`was revoked ${who}`;
  }
}
