import { hexOf } from '../../chain/call';
import type { Collection, Storage } from '../../state/storage';

/** By their numbers in the contract. */
export const PERMISSIONS = ['delegate', 'write', 'creator'] as const;
export type Granted = 'delegate' | 'write';

export interface Moment {
  datetime: number;
  source: 'block' | 'external';
  proof: string;
}

export interface TrackedDocument {
  metadata: string;
  creator: string;
  timestamp: Moment;
  /** The creator, and everyone who holds a grant. */
  accounts: string[];
  eventIds: string[];
}

export interface TrackedEvent {
  externalHash: string;
  sender: string;
  origin: string;
  metadata: string;
  timestamp: Moment;
}

/** One account's place on one document. */
export interface Invitation {
  /** As its first grant said. */
  accountType: number;
  grants: Partial<Record<Granted, { by: string; byType: number }>>;
  /** Those whom it lets write, as a delegate. */
  children: string[];
}

export interface Access {
  documentId: string;
  subject: string;
  grantedBy: string;
  permission: (typeof PERMISSIONS)[number];
}

/** What Track and Trace stores. Grants and events outlive a removed document, as Solidity's mappings do. */
export class DocumentsStore {
  readonly creators: Collection<boolean>;
  readonly documents: Collection<TrackedDocument>;

  constructor(
    private readonly storage: Storage,
    private readonly version: string,
  ) {
    this.creators = this.#collection('creators');
    this.documents = this.#collection('documents');
  }

  eventsOf(documentId: string): Collection<TrackedEvent> {
    return this.#collection(`events/${documentId}`);
  }

  invitationsOf(documentId: string): Collection<Invitation> {
    return this.#collection(`invitations/${documentId}`);
  }

  documentsOf(account: string): Collection<true> {
    return this.#collection(`documents-of/${account}`);
  }

  isCreator(documentId: string, account: string): boolean {
    const creator = this.documents.get(documentId)?.creator;
    return creator !== undefined && hexOf(creator) === account;
  }

  /** `subject` and `grantedBy` are accounts. */
  accesses(documentId: string, subject: string): Access[] {
    if (!this.documents.has(documentId)) return [];
    const { delegate, write } = this.invitationsOf(documentId).get(subject)?.grants ?? {};
    const granters = {
      delegate: delegate?.by,
      write: write?.by,
      creator: this.isCreator(documentId, subject) && subject,
    };
    return PERMISSIONS.flatMap((permission) => {
      const grantedBy = granters[permission];
      return grantedBy ? { documentId, subject, grantedBy, permission } : [];
    });
  }

  accessesOf(subject: string): Access[] {
    return this.documentsOf(subject)
      .slice()
      .flatMap((documentId) => this.accesses(documentId, subject));
  }

  #collection<Value>(name: string): Collection<Value> {
    return this.storage.collection(`track-and-trace-${this.version}/${name}`);
  }
}
