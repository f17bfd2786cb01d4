import type { ErrorTable } from './definition';

export const trustErrors = {
  TOKEN_MALFORMED: { kind: 'input', remedy: 'Ask for the token again, as a file, so that nothing is cut off.' },
  DID_MALFORMED: { kind: 'input', remedy: 'Check that the whole DID was copied.' },
  DID_METHOD_UNSUPPORTED: { kind: 'input', remedy: 'Use a did:ebsi, did:key or did:jwk with a supported key type.' },
  KEY_UNSUITABLE: {
    kind: 'input',
    remedy: 'Use a P-256, P-384, secp256k1 or Ed25519 key, or RSA of 2048 bits or more.',
  },
  STATUS_LIST_INVALID: { kind: 'refused', remedy: 'Have the issuer publish the status list again.' },
  SCHEMA_UNUSABLE: { kind: 'input', remedy: 'Use a JSON Schema of draft 2020-12 or draft-07.' },
  HOST_NOT_ALLOWED: { kind: 'refused', remedy: 'Allow the host, if you are willing to be seen by it.' },
  HOST_REFUSED: { kind: 'refused', remedy: 'Use an https address on a public host, or configure its whole origin.' },
  HOST_UNAVAILABLE: { kind: 'unavailable', remedy: 'Check the address and your connection, then try again.' },
  POLICY_EXISTS: { kind: 'refused', remedy: 'Choose another name, or add --replace on the command line.' },
  POLICY_NOT_FOUND: { kind: 'input', remedy: 'Run `trustdesk policy list` to see the names.' },
} as const satisfies ErrorTable;
