const MEBIBYTE = 1024 * 1024;

/** What a stranger's token may make us do. docs/reference/verification.md lists these. */
export const LIMITS = {
  tokenLength: MEBIBYTE,
  jsonDepth: 64,
  didLength: 2048,
  credentialsPerPresentation: 100,
  /** Of each of `credentialSchema`, `credentialStatus` and `termsOfUse`. */
  referencesPerCredential: 16,
  subjectsPerCredential: 100,
  typesPerCredential: 64,
  grantsPerAccreditation: 500,
  keysTried: 50,
  chainLinks: 32,
  /** Over all the paths from one credential. */
  attributesVisited: 256,
  /** Accreditations, status lists and lookups, over all the credentials of one token. */
  stepsPerToken: 5000,
  statusListTokenLength: 8 * MEBIBYTE,
  statusListBytes: 16 * MEBIBYTE,
  schemaReferences: 32,
  /** Keywords applied and values gone through while one schema is applied. */
  schemaSteps: 500_000,
  disclosures: 1000,
  certificates: 10,
  proofs: 4,
  linkedDataValues: 5000,
  contextsFetched: 16,
  /** Rounds spent telling apart blank nodes that look alike. */
  canonicalisationSteps: 2000,
  /** One line, or one JSON document, of a file or paste that may hold many tokens. */
  envelopeLength: 32 * MEBIBYTE,
} as const;

/** For a mail, a trace, a PDF or a picture, with all that is inside it. The same page lists these. */
export const TICKET_LIMITS = {
  bytes: 64 * MEBIBYTE,
  unpackedBytes: 192 * MEBIBYTE,
  /** Attachments, QR codes and encoded blocks. */
  parts: 200,
  nesting: 5,
  htmlLength: 4 * MEBIBYTE,
  pages: 50,
  pixels: 50_000_000,
  scanSeconds: 30,
} as const;

/** No mail program or terminal wraps lines outside these widths (RFC 5322, 2.1.1). */
export const SHORTEST_WRAP = 20;
export const LONGEST_WRAP = 998;
