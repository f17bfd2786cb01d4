import type { ErrorTable } from './definition';

export const credentialsErrors = {
  ISSUER_NOT_ACCREDITED: {
    kind: 'refused',
    remedy: 'Ask a TAO for an accreditation that covers the type, and accept its invitation.',
  },
  CLAIMS_INVALID: {
    kind: 'input',
    remedy: 'Correct the claims, then try again. Nothing was signed.',
  },
  CREDENTIAL_UNKNOWN: { kind: 'input', remedy: 'See the ids with `trustdesk credential list`, and check the network.' },
  STATUS_UNCHANGEABLE: { kind: 'refused', remedy: 'Issue a new credential in its place.' },
  STATUS_LIST_NEEDED: {
    kind: 'refused',
    remedy:
      'Set up a status list and its proxy with `trustdesk proxy add`, or issue without a status (--status none). On the command line, begin with `trustdesk status-list create --prefix URL`.',
  },
  STATUS_LIST_NOT_HERE: { kind: 'input', remedy: 'See the lists with `trustdesk status-list list`.' },
  STATUS_LIST_UNSIGNED: { kind: 'refused', remedy: 'Sign it with `trustdesk status-list sign`.' },
  STATUS_LIST_UNREADABLE: {
    kind: 'unavailable',
    remedy:
      'Try again when its host answers. If the hosted copy is gone for good, sign the list without it (`trustdesk status-list sign ID --host-lost`).',
  },
  NOT_PRESENTABLE: { kind: 'input', remedy: 'Give one or more credentials, each a whole JWT.' },
  PROXY_INVALID: {
    kind: 'input',
    remedy: 'Give an https address without a query, such as https://status.example.edu.',
  },
  PROXY_TEST_FAILED: { kind: 'refused', remedy: 'Host the status list at that address, then try again.' },
  PROXY_REFUSED: { kind: 'refused', remedy: "See the issuer's proxies with `trustdesk proxy list`." },
  PROXY_IN_USE: {
    kind: 'refused',
    remedy:
      'Keep its address serving the lists, and add a second proxy (`trustdesk proxy add`): new credentials use that one. Remove the first once its credentials have ended.',
  },
  SCHEMA_UNKNOWN: { kind: 'refused', remedy: 'See the schemas with `trustdesk schema list`, and check the network.' },
  SCHEMA_FILE_INVALID: { kind: 'input', remedy: 'Give a JSON Schema (2020-12 or draft-07) as a JSON object.' },
  SCHEMA_NOT_PERMITTED: { kind: 'refused', remedy: "Ask the network's Support Office to register the schema." },
} as const satisfies ErrorTable;
