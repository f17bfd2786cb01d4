import type { ErrorTable } from './definition';

export const trustErrors = {
  TOKEN_MALFORMED: { kind: 'input', remedy: 'Ask for the token again, as a file, so that nothing is cut off.' },
  NO_TOKEN: { kind: 'input', remedy: 'Ask for the token itself, as a file.' },
  TOO_MANY_TOKENS: { kind: 'input', remedy: 'Verify it as a batch.' },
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
  TRUST_LIST_MALFORMED: { kind: 'input', remedy: 'Give the list as it was published: signed XML, or a JWS.' },
  TRUST_LIST_UNTRUSTED: {
    kind: 'refused',
    remedy: "Pin the list's signer, from a source other than the list itself, or add the list of lists that names it.",
  },
  TRUST_LIST_ROLLBACK: { kind: 'refused', remedy: 'Give the newest issue of the list. The stored one was kept.' },
  TRUST_LIST_EXISTS: { kind: 'refused', remedy: 'Update that list, or remove it first.' },
  TRUST_LIST_NOT_FOUND: { kind: 'input', remedy: 'See the lists with `trustdesk trust-list list`.' },
  POLICY_EXISTS: { kind: 'refused', remedy: 'Choose another name, or change the existing policy (--replace).' },
  POLICY_NOT_FOUND: { kind: 'input', remedy: 'See the policies with `trustdesk policy list`.' },
} as const satisfies ErrorTable;
