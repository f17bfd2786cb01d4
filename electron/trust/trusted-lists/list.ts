import { TrustdeskError } from '@shared/errors/index';
import type { ListedService, ListHeader } from '@shared/trusted-lists';
import type { Certificate } from '../certificates/certificate';
import { readDateTime } from '../time';

/** Where a list of lists says that a list is, and who may sign it. */
export interface Pointer {
  territory: string;
  url: string;
  /** DER, in base64. */
  signers: string[];
}

/** What a trusted list says, in either format. */
export interface ListContent {
  header: ListHeader;
  /** Those of a kind that can vouch for a credential. */
  services: ListedService[];
  /** To the national lists. Only a list of lists has them. */
  pointers: Pointer[];
  /** Who may sign the next issue of a list of lists. */
  nextSigners: string[];
  /** `SchemeInformationURI`, newest first. */
  notices: string[];
}

export type ListSignature =
  { signature: 'pass'; signer: Certificate; digest: string } | { signature: 'fail' | 'unknown'; reason: string };

export const UNSIGNED = 'The list is not signed.';
export const ALTERED = 'The signature does not match: the list was changed after signing.';

/** With a good signature the content is what was signed. Otherwise it serves only to describe the file. */
export type ReadList = ListContent & ListSignature;

export function notAList(predicate: string): TrustdeskError {
  return new TrustdeskError('TRUST_LIST_MALFORMED', `The list ${predicate}.`);
}

export function timeOf(value: unknown, name: string): number {
  const time = readDateTime(value)?.seconds;
  if (time === undefined) throw notAList(`has a ${name} that is missing, or is not a time`);
  return time;
}

export function sequenceOf(value: unknown): number {
  if (/^\d{1,15}$/.test(String(value))) return Number(value);
  throw notAList('has no sequence number');
}
