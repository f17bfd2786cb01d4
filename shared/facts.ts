import type { FindingCode, WarningCode } from './findings';

/**
 * The particular things that a finding is about. Each is as its message shows it: a text is cut after 200 characters
 * and has nothing invisible. docs/reference/verification.md says what each name means.
 */
export interface Facts {
  did?: string;
  attributeId?: string;
  by?: string;
  otherDid?: string;
  role?: string;
  decision?: string;
  transaction?: string;
  keyId?: string;
  algorithm?: string;
  purpose?: string;
  certificate?: string;
  schemaId?: string;
  types?: string[];
  name?: string;
  namespace?: string;
  network?: string;
  policy?: string;
  list?: string;
  url?: string;
  hosts?: string[];
  httpStatus?: number;
  date?: string;
  issuedAt?: string;
  timestamp?: string;
  since?: string;
  until?: string;
  position?: number;
  count?: number;
  limit?: number;
  found?: string | number;
  expected?: string | number;
  /** What a library said, in its own words. */
  reason?: string;
  /** The finding that this one passes on, from a credential inside, an accreditation or a status list. */
  inner?: { code?: FindingCode | WarningCode; field?: string; facts?: Facts };
}
