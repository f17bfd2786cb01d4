import type { ErrorTable } from './definition';

export const issuanceErrors = {
  ISSUER_NOT_SERVED: {
    kind: 'refused',
    remedy: 'Start the gateway with `trustdesk serve --as NAME`, or connect to one.',
  },
  OFFER_UNKNOWN: { kind: 'input', remedy: 'See the offers with `trustdesk offer list`.' },
  OFFER_CLOSED: { kind: 'refused', remedy: 'Make a new offer.' },
  OFFER_UNREADABLE: {
    kind: 'input',
    remedy: "Paste the whole link that begins with openid-credential-offer://, or the issuer's https address.",
  },
  REQUEST_UNKNOWN: { kind: 'input', remedy: 'See the requests with `trustdesk requests list --all`.' },
  REQUEST_CLOSED: { kind: 'refused', remedy: 'If it is still wanted, the applicant has to ask again.' },
  REQUEST_UNPROVEN: {
    kind: 'refused',
    remedy: 'Decline it. If the gateway should not have taken it, have the gateway examined.',
  },
  APPLICATION_UNKNOWN: { kind: 'input', remedy: 'See what was asked for with `trustdesk obtain list`.' },
  ISSUER_REFUSED: { kind: 'refused', remedy: 'Check the PIN and the identity, or ask the issuer for a new offer.' },
  ISSUER_UNAVAILABLE: { kind: 'unavailable', remedy: 'Try again later.' },
  ISSUER_UNUSABLE: { kind: 'refused', remedy: "Check the address, and tell the issuer's operator." },
  WALLET_NOT_HOSTED: {
    kind: 'refused',
    remedy:
      'Start the gateway as that identity (`trustdesk serve --as NAME`) where the issuer can reach it, or ask for a pre-authorised offer.',
  },
} as const satisfies ErrorTable;
