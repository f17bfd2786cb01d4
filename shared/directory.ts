import type { Named } from './registry';

export interface FormerName {
  name: string;
  /** When the next name took its place. */
  until: string;
}

/** What an office keeps about an organisation. None of it is sent to the ledger. */
export interface DirectoryEntry {
  /** The DID; for a row that awaits one, an id of its own. */
  id: string;
  did?: string;
  /** As the office last gave it. */
  name?: string;
  identifiers: string[];
  contact?: string;
  email?: string;
  phone?: string;
  /** Until it has a DID, under which notes are kept. */
  note?: string;
  /** The office's own columns, by their headings. */
  columns: Record<string, string>;
  formerNames: FormerName[];
}

export interface DirectoryRow extends DirectoryEntry, Omit<Named, 'did' | 'identifiers'> {}

export const contactText = ({ contact, email, phone }: Partial<DirectoryEntry>): string =>
  [contact, email, phone].filter(Boolean).join(', ');
