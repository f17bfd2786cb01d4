/** Where and when the ledger recorded something. */
export interface LedgerStamp {
  block: number;
  /** The block's time, in milliseconds since 1970. */
  time: number;
  transaction: string;
  /** The account that signed the transaction, in lower case. */
  sender: string;
}

export const EVENT_KINDS = ['attribute', 'did', 'proxy', 'schema', 'policies'] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

/** A registry's log. `kind`, `did` and `item` name the mirror's record that it is about. */
export interface LedgerEvent extends LedgerStamp {
  /** The log's place in its block. */
  position: number;
  kind: EventKind;
  did: string;
  item: string;
  /** As the contract spells it, such as `VerificationMethodRevoked`. A logged revision is an `AddAttributeRevision`. */
  name: string;
  /**
   * The log's fields by the contract's names, with dates in seconds. An attribute's has `revisionId` (without `0x`),
   * one that brings a secp256k1 key has that key's `account`, and `schema` and `proxy` hold those as JSON.
   */
  args: Record<string, string | number | boolean>;
}

/** How far the ledger's logs have been read, with none left out. */
export interface LedgerCursor {
  block: number;
  hash: string;
  time: number;
  /** The hash of block 0. */
  genesis: string;
  /** The contracts whose logs were read, in lower case. */
  contracts: Partial<Record<EventKind, string>>;
  /** Where the issuers registry logs no attributes: the block from which its transactions were read instead. */
  callsFrom?: number;
}

/** What a revision did to its attribute. */
export type RevisionAct = 'invited' | 'accredited' | 'renewed' | 'revoked' | 'reinstated';
