import type { ErrorTable } from './definition';

export const gatewayErrors = {
  GATEWAY_CONFIG_INVALID: { kind: 'input', remedy: 'Correct the setting, then start the gateway again.' },
  GATEWAY_PORT_UNAVAILABLE: { kind: 'refused', remedy: 'Stop what is using the port, or choose another with --port.' },
  GATEWAY_DATABASE_UNAVAILABLE: {
    kind: 'unavailable',
    remedy: "Check that the database is running, and the gateway's address, user and password for it.",
  },
  GATEWAY_UNREACHABLE: { kind: 'unavailable', remedy: "Check the gateway's address, and that it is running." },
  GATEWAY_TOKEN_REFUSED: {
    kind: 'refused',
    remedy: "Connect again with the value of the gateway's TRUSTDESK_ADMIN_TOKEN.",
  },
  GATEWAY_REFUSED: {
    kind: 'refused',
    remedy: 'Check that the gateway runs the same version of Trustdesk, and read its log.',
  },
  SERVICE_EXISTS: { kind: 'refused', remedy: 'Change the existing service, or choose another id.' },
  SERVICE_NOT_FOUND: { kind: 'refused', remedy: 'Check the id against the list of services.' },
  SERVICE_READ_ONLY: { kind: 'refused', remedy: 'Change it where it is defined.' },
  LISTED_ISSUER_EXISTS: { kind: 'refused', remedy: 'Change the existing entry instead.' },
  LISTED_ISSUER_NOT_FOUND: { kind: 'refused', remedy: 'Check the DID, or add the issuer first.' },
  ISSUERS_LIST_UNAVAILABLE: {
    kind: 'unavailable',
    remedy: "Give the base URL of the list's management API, then try again. Nothing was imported.",
  },
  PRESENTATION_NOT_KEPT: {
    kind: 'refused',
    remedy: 'Let the service keep refused presentations, and ask the person to try again.',
  },
} as const satisfies ErrorTable;
