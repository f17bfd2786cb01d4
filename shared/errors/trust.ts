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
} as const satisfies ErrorTable;
