import type { ErrorTable } from './definition';

export const ledgerErrors = {
  NETWORK_UNAVAILABLE: {
    kind: 'unavailable',
    remedy: 'Test the connection with `trustdesk network test`, then try again.',
  },
  REPLY_UNUSABLE: {
    kind: 'unavailable',
    remedy: 'Check with `trustdesk network test` that the base URL is that of an EBSI network.',
  },
  NETWORK_UNKNOWN: { kind: 'input', remedy: 'Give a name from `trustdesk network list`, or a base URL.' },
  NETWORK_EXISTS: { kind: 'refused', remedy: 'Choose another name, or remove that profile first.' },
  METHOD_UNSUPPORTED: { kind: 'refused', remedy: 'Use a network whose version of the API offers this.' },
  ACCESS_REFUSED: {
    kind: 'refused',
    remedy: "Check that the identity is registered and entitled to this, and that this computer's clock is right.",
  },
  REQUEST_REFUSED: { kind: 'refused', remedy: 'Remove what the registry objects to and retry the job, or abandon it.' },
  TRANSACTION_ALTERED: {
    kind: 'refused',
    remedy: "Do not use this server until its operator has explained the difference. Check the network's base URL.",
  },
  PIN_MISMATCH: {
    kind: 'refused',
    remedy: "If the network's operator confirms the change, record it with `trustdesk network pin`.",
  },
  TRANSACTION_REVERTED: {
    kind: 'refused',
    remedy: 'This step changed nothing. Remove the cause and retry the job, or abandon it.',
  },
  TRANSACTION_DROPPED: {
    kind: 'unavailable',
    remedy: 'Retry the job with `trustdesk tx retry`. That sends the same bytes again.',
  },
  OUTCOME_UNKNOWN: {
    kind: 'unavailable',
    remedy: 'Do not start again. Retry the job with `trustdesk tx retry`: that never writes twice.',
  },
  WRITE_UNSEEN: {
    kind: 'unavailable',
    remedy:
      'Look at the record. Retrying the job (`trustdesk tx retry`) looks again and goes on; it does not write this step again.',
  },
  ABI_DIFFERS: {
    kind: 'refused',
    remedy: 'Update Trustdesk. To see every function that differs, test the connection with `trustdesk network test`.',
  },
  BALANCE_TOO_LOW: { kind: 'refused', remedy: "Ask the network's operator how to fund that address, then try again." },
  FEE_RISEN: {
    kind: 'refused',
    remedy: 'To accept that price, retry the job with `trustdesk tx retry`.',
  },
  PRIVATE_KEY_IN_CONTENT: {
    kind: 'refused',
    remedy: 'Take the private key out, and give only its public half. A JWK is private while it has "d".',
  },
  ACCOUNT_BLOCKED: {
    kind: 'refused',
    remedy: 'Retry or abandon the earlier job with `trustdesk tx`. Then retry this one.',
  },
  REVIEW_EXPIRED: { kind: 'refused', remedy: 'Fill in the form again to get a fresh review.' },
  JOB_UNKNOWN: { kind: 'input', remedy: 'Give an id from `trustdesk tx list`.' },
  JOB_STATE: { kind: 'refused', remedy: 'See where the job stands with `trustdesk tx show`.' },
  UNDECODABLE: {
    kind: 'input',
    remedy: 'Give whole calldata in hex, a signed transaction, or the JSON of a transaction or a receipt.',
  },
  DID_UNREGISTERED: { kind: 'refused', remedy: 'Accept an invitation first: that registers the DID.' },
  DID_CHANGE_REFUSED: { kind: 'refused', remedy: 'See the document as it stands with `trustdesk did show`.' },
  LOCK_OUT: {
    kind: 'refused',
    remedy: 'Rotate the key instead (`trustdesk did rotate`): that puts a new key in place before it ends the old one.',
  },
} as const satisfies ErrorTable;
