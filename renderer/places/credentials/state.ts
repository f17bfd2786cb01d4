import type { Wording } from '@renderer/format/verdicts';
import type { JudgedCredential } from '@shared/credentials';

const STATES = {
  active: { word: 'Active', tone: 'good' },
  expired: { word: 'Expired', tone: 'neutral' },
  suspended: { word: 'Suspended', tone: 'warn' },
  invalid: { word: 'Active, but refused', tone: 'bad' },
  undetermined: { word: 'Active, unverified', tone: 'warn' },
  revoked: { word: 'Revoked', tone: 'bad' },
} satisfies Record<string, Wording>;

export const isUnpublished = ({ state, published, verdict }: JudgedCredential): boolean =>
  !published || (state !== 'active' && verdict === 'valid');

/** It begins with what its issuer did, which is the word that the register's filter knows. */
export function stateOf(credential: JudgedCredential): Wording {
  const { state, expired, verdict } = credential;
  if (isUnpublished(credential)) return { word: `${STATES[state].word}, not published`, tone: 'warn' };
  if (state !== 'active' || verdict === 'valid') return STATES[state];
  return STATES[expired ? 'expired' : verdict];
}
