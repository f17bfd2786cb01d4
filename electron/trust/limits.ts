const MEBIBYTE = 1024 * 1024;

/** What a stranger's token may make us do. docs/verification.md lists these. */
export const LIMITS = {
  tokenLength: MEBIBYTE,
  jsonDepth: 64,
  didLength: 2048,
  credentialsPerPresentation: 100,
  /** Of each of `credentialSchema`, `credentialStatus`, `termsOfUse` and `proof`. */
  referencesPerCredential: 16,
  keysTried: 50,
  chainLinks: 32,
  /** Over all the paths from one credential. */
  attributesVisited: 256,
  statusListTokenLength: 8 * MEBIBYTE,
  statusListBytes: 16 * MEBIBYTE,
  schemaReferences: 32,
  disclosures: 1000,
} as const;
