import type { Seen } from './copies';

export const MAX_METADATA_BYTES = 4000;
export const WRITERS_PER_DELEGATE = 10;

export const PUBLIC_FOR_GOOD =
  'Anyone can read this, for good: removing the case file does not erase it from the ledger. Put no personal data in it.';

/** A delegate lets others write, and does not write itself. */
export type Permission = 'delegate' | 'write' | 'creator';

export const PERMISSION_WORDS: Record<Permission, string> = {
  creator: 'Creator',
  write: 'May write',
  delegate: 'May let others write',
};

export interface Access {
  did: string;
  permission: Permission;
  grantedBy: string;
}

export interface LedgerTime {
  /** Absent if what the writer gave is no date. */
  at?: string;
  /** Nobody checks an `external` time: it is the writer's word. */
  source: 'block' | 'external';
  block?: number;
  proof?: string;
}

export interface CaseSubject {
  did: string;
  attributeId: string;
}

export interface CaseSummary extends Seen {
  /** The document's id: 32 bytes in hex. */
  id: string;
  title: string;
  creator: string;
  opened: LedgerTime;
  /** The accreditation that its creator says it is about. */
  about?: CaseSubject;
  eventCount: number;
}

export interface CaseEvent {
  id: string;
  /** The ledger's `externalHash`. */
  reference: string;
  sender: string;
  origin: string;
  time: LedgerTime;
  title: string;
  text?: string;
  /** As it is on the ledger. */
  metadata: string;
  /** The SHA-256 of a file that the event refers to. */
  fileHash?: string;
  /** Set if it calls itself a decision. Any writer can, so it is compared with the registry's history. */
  decision?: 'confirmed' | 'unconfirmed';
}

/** One revision of the accreditation that a case file is about. */
export interface Decision {
  revisionId: string;
  title: string;
  by: string;
  /** Whether an event says so already. */
  recorded: boolean;
}

export interface CaseFile extends CaseSummary {
  description?: string;
  metadata: string;
  /** In the order in which they were written. */
  events: CaseEvent[];
  accesses: Access[];
  decisions: Decision[];
  /** Set when the mirror saw another document under this id before. */
  replaces?: { creator: string; title: string };
}

export function holds({ accesses }: Pick<CaseFile, 'accesses'>, did: string, ...permissions: Permission[]): boolean {
  return accesses.some((access) => access.did === did && permissions.includes(access.permission));
}
