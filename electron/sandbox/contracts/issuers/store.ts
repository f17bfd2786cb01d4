import { abiCoder, bytesOf, sha256 } from '../../chain/call';
import type { Collection, Storage } from '../../state/storage';

/** By their number in the contract. */
export const ISSUER_TYPES = ['undefined', 'RootTAO', 'TAO', 'TI', 'Revoked'] as const;
export type IssuerType = (typeof ISSUER_TYPES)[number];

export interface IssuerRecord {
  attributeIds: string[];
  /** True for good from the first stored body on. */
  hasAttributes: boolean;
  proxies: { id: string; data: string }[];
}

export interface Revision {
  id: string;
  did: string;
  /** The id of the attribute's first revision. */
  attributeId: string;
  issuerType: IssuerType;
  tao: string;
  rootTao: string;
  /** Only Core records it. A root's is zero. */
  parentAttributeId?: string;
  body: string;
}

/** Core's id for an attribute's revision at a position. At position 0, `id` is a salt and this is the attribute's id. */
export function derivedId(did: string, id: string, position: number, data: Uint8Array = Buffer.alloc(0)): string {
  return sha256(bytesOf(abiCoder.encode(['string', 'bytes32', 'uint256', 'bytes'], [did, id, position, data])));
}

/** What the Trusted Issuers Registry stores, without its rules. Ids are `0x` and lower-case hex. */
export class IssuersStore {
  readonly issuers: Collection<IssuerRecord>;
  readonly revisions: Collection<Revision>;
  /** The ids of each attribute's revisions, oldest first. */
  readonly histories: Collection<string[]>;

  constructor(storage: Storage) {
    this.issuers = storage.collection('issuers');
    this.revisions = storage.collection('revisions');
    this.histories = storage.collection('attributes');
  }

  /** The latest revision of the attribute that any of its revisions' ids names, if it is that DID's. */
  latest(did: string, revisionId: string): Revision | undefined {
    const history = this.histories.get(revisionId) ?? this.#historyThrough(revisionId);
    const latest = this.revisions.get(history?.at(-1) ?? '');
    return latest?.did === did ? latest : undefined;
  }

  append(revision: Revision, { accepted = revision.body !== '' } = {}): void {
    const { id, did, attributeId } = revision;
    const history = this.histories.get(attributeId) ?? [];
    this.revisions.set(id, revision);
    this.histories.set(attributeId, [...history, id]);
    this.changeIssuer(did, (issuer) => {
      if (history.length === 0) issuer.attributeIds.push(attributeId);
      issuer.hasAttributes ||= accepted;
    });
  }

  changeIssuer(did: string, change: (issuer: IssuerRecord) => void): void {
    const issuer = this.issuers.get(did) ?? { attributeIds: [], hasAttributes: false, proxies: [] };
    change(issuer);
    this.issuers.set(did, issuer);
  }

  #historyThrough(revisionId: string): string[] | undefined {
    const revision = this.revisions.get(revisionId);
    return revision && this.histories.get(revision.attributeId);
  }
}
