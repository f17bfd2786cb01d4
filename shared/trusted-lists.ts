import type { ErrorKind } from './errors/table';
import type { Verdict } from './report';
import { plural } from './text';

/** What a listed service may vouch for. An anchor counts only for its own kind (ARF OIA_12 to 15b). */
export const ANCHOR_KINDS = {
  pid: 'person identification data',
  mdl: 'mobile driving licences',
  qeaa: 'qualified attestations',
  'pub-eaa': 'attestations of public bodies',
  'qualified-certificate': 'qualified certificates',
} as const;

export type AnchorKind = keyof typeof ANCHOR_KINDS;

export interface ServiceState {
  /** In seconds. Absent where the list does not say since when. */
  since?: number;
  /** The list's own word, such as `granted` or `withdrawn`. */
  status: string;
  isInForce: boolean;
}

/** One certificate of a service in a trusted list. */
export interface ListedService {
  kind: AnchorKind;
  /** A revocation service signs status lists, and issues nothing. */
  role: 'issuance' | 'revocation';
  /** Who provides it. */
  entity: string;
  /** DER, in base64. */
  certificate: string;
  subject: string;
  /** The latest first. */
  history: ServiceState[];
}

/** The one with the latest start that is not after the moment (ETSI TS 119 612, 5.5.4 and 5.6). */
export function stateAt({ history }: ListedService, time: number): ServiceState | undefined {
  return history.find(({ since = -Infinity }) => since <= time);
}

/** What one stored list says about the certificates that were asked about. */
export interface ListExcerpt {
  name: string;
  /** When the next issue was due, in seconds. Absent for a list that is closed. */
  nextUpdate?: number;
  /** The kinds for which it lists issuers. */
  kinds: AnchorKind[];
  services: ListedService[];
}

/** What a list says about itself. Times are in seconds. */
export interface ListHeader {
  /** ETSI TS 119 612, or TS 119 602 in JSON. */
  format: 'xml' | 'lote';
  type: string;
  territory: string;
  operator: string;
  sequence: number;
  issuedAt: number;
  /** Absent for a list that is closed. */
  nextUpdate?: number;
  /** Of all kinds. */
  services: number;
}

export interface ListSigner {
  subject: string;
  /** SHA-256 of the certificate, in hex. */
  fingerprint: string;
}

/** A list's header as it is shown, with times in ISO 8601. */
export interface ListSummary extends Omit<ListHeader, 'issuedAt' | 'nextUpdate'> {
  issuedAt: string;
  nextUpdate?: string;
  /** Its next issue is overdue, or it is closed. It then vouches for nobody at that moment. */
  stale: boolean;
  /** How many certificates it has in force, for each kind. */
  anchors: Partial<Record<AnchorKind, number>>;
  /** How many lists it points to. */
  pointers: number;
}

export interface StoredList extends ListSummary {
  name: string;
  /** The list of lists that names its signers. */
  parent?: string;
  url?: string;
  signer: ListSigner;
  /** The fingerprints of those who may sign its next issue. None if it has a parent. */
  pins: string[];
  /** Its parent no longer names its signer, so it vouches for nobody. */
  disowned: boolean;
  storedAt: string;
}

export interface ListCheck extends ListSummary {
  /** Whether the list is as its signer signed it, whoever that is. `unknown`: the algorithm or the key is lacking. */
  signature: 'pass' | 'fail' | 'unknown';
  signer?: ListSigner;
  /** The signer is pinned here for this list, or is named by a stored list of lists. */
  signerTrusted: boolean;
  /** A later issue of it is stored here. */
  superseded: boolean;
  verdict: Verdict;
  summary: string;
}

export type ListUpdate = { name: string } & (
  | { outcome: 'added' | 'updated' | 'unchanged'; list: StoredList }
  /** It came from a file, and only a file can update it. */
  | { outcome: 'no-address' }
  | { outcome: 'failed'; error: { code: string; kind: ErrorKind; message: string; remedy: string } }
);

export function describeAnchors({ anchors, pointers }: ListSummary): string {
  const kinds = Object.entries(anchors).map(([kind, count]) => `${count} for ${ANCHOR_KINDS[kind as AnchorKind]}`);
  if (kinds.length > 0) return `Anchors: ${kinds.join(', ')}`;
  return pointers > 0 ? `Names the signers of ${plural(pointers, 'list')}` : 'No anchors for credentials';
}

export function stateOfList({ disowned, stale, nextUpdate }: StoredList) {
  if (disowned) return 'signer dropped';
  if (nextUpdate === undefined) return 'closed';
  return stale ? 'out of date' : 'in date';
}

/** A SHA-256 fingerprint as tools and the Official Journal print it. Gives it in lower-case hex. */
export function readFingerprint(text: string): string | undefined {
  const digits = text.replace(/^\s*sha-?256( fingerprint)?[:=]?|[\s:]/gi, '').toLowerCase();
  return /^[\da-f]{64}$/.test(digits) ? digits : undefined;
}
