import type { ErrorTable } from './definition';

export const notaryErrors = {
  HASH_UNSUPPORTED: { kind: 'refused', remedy: 'Choose an active one from `trustdesk timestamp algorithm list`.' },
  POLICY_MISSING: { kind: 'refused', remedy: 'Ask the Support Office. On the sandbox, act as support-office.' },
  RECORD_UNKNOWN: { kind: 'input', remedy: 'Give an id from `trustdesk timestamp record list`.' },
  RECORD_CHANGE_REFUSED: {
    kind: 'refused',
    remedy: 'See its versions and owners with `trustdesk timestamp record show`.',
  },
  ANCHOR_REFUSED: { kind: 'refused', remedy: 'See what is wrong with `trustdesk journal check`.' },
  CASE_UNKNOWN: { kind: 'input', remedy: 'Give an id from `trustdesk case list`.' },
  CASE_CHANGE_REFUSED: { kind: 'refused', remedy: 'See its events and who has access with `trustdesk case show`.' },
  CASE_NOT_ALLOWED: {
    kind: 'refused',
    remedy: 'The Support Office allows that with `trustdesk case allow`. On the sandbox it is support-office.',
  },
  ACCOUNT_UNSUITABLE: {
    kind: 'refused',
    remedy:
      'Use a did:ebsi, or make a did:key of the algorithm ES256K with `trustdesk identity create NAME --method key --algorithm ES256K`.',
  },
  NOT_MIRRORED: { kind: 'unavailable', remedy: 'Read it once while the network answers, or sync.' },
} as const satisfies ErrorTable;
