import type { ErrorTable } from './definition';

export const chainErrors = {
  TABLE_UNREADABLE: { kind: 'input', remedy: 'Correct the table, and save it from the spreadsheet as CSV.' },
  CHAIN_FILE_INVALID: { kind: 'input', remedy: 'Correct the file, then try again. Nothing was signed.' },
  INVITATION_UNREADABLE: { kind: 'input', remedy: 'Ask the sender for the file again, as an attachment.' },
  INVITATION_TOO_NEW: { kind: 'input', remedy: 'Update Trustdesk to open this invitation.' },
  INVITATION_UNKNOWN: { kind: 'input', remedy: 'List the invitations with `trustdesk invitation list`.' },
  INVITATION_MISDIRECTED: { kind: 'refused', remedy: 'Accept it as the identity and on the network that it is for.' },
  INVITATION_UNUSABLE: { kind: 'refused', remedy: 'Ask the accreditor for a new invitation. Nothing was signed.' },
  INVITATION_CLOSED: { kind: 'refused', remedy: 'To end an accepted accreditation, revoke it.' },
  FINGERPRINT_MISMATCH: {
    kind: 'refused',
    remedy: 'Ask the organisation to read it out again. If it still differs, someone else holds the DID: revoke it.',
  },
  GRANT_NOT_PERMITTED: { kind: 'refused', remedy: 'See what may be granted with `trustdesk chain scope --as NAME`.' },
  REVOCATION_STANDS: {
    kind: 'refused',
    remedy:
      'To undo it on purpose, reinstate it with `trustdesk reinstate`. On the command line, --reinstate does so too. Nothing was signed.',
  },
  ALREADY_ACCREDITED: { kind: 'refused', remedy: 'To extend it, renew it with `trustdesk renew`.' },
  NO_SUCH_ACCREDITATION: { kind: 'refused', remedy: 'See what it holds with `trustdesk chain show DID --as NAME`.' },
  ACCREDITATION_UNCHANGEABLE: {
    kind: 'refused',
    remedy: 'See how it stands with `trustdesk chain show DID --as NAME`.',
  },
  STATUS_ENTRY_NEEDED: { kind: 'refused', remedy: 'Offer the accreditation again with `trustdesk reissue`.' },
  ENDING_UNSEEN: { kind: 'unavailable', remedy: 'Retry the job. If they still do not, abandon it and start again.' },
  ACCREDITATION_AMBIGUOUS: { kind: 'input', remedy: 'Choose one of them with --attribute.' },
  PARTY_AMBIGUOUS: { kind: 'input', remedy: 'Give the DID of the one that you mean.' },
  CAMPAIGN_UNKNOWN: { kind: 'input', remedy: 'List the campaigns with `trustdesk campaign list`.' },
  CHAIN_UNAVAILABLE: { kind: 'unavailable', remedy: 'Try again when the registry answers. Nothing was signed.' },
} as const satisfies ErrorTable;
