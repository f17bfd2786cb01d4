import type { AccreditationState } from './endings';
import type { NameDoubt } from './names';
import type { NetworkAddress } from './network';
import type { HistoryEvent } from './register';
import type { Timestamp } from './timestamps';

/** What is being looked at: the mirror or an open snapshot, now or at a past moment. */
export interface View {
  at?: string;
  /** The `id` of an open snapshot. */
  snapshot?: string;
}

export interface Paging {
  offset: number;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  total: number;
  /** The total counts what has been found so far, and a later page may raise it. */
  mayHaveMore?: boolean;
}

export type Role = 'RootTAO' | 'TAO' | 'TI';

export interface Named {
  did: string;
  name?: string;
  /** `accreditor`: signed by `vouchedBy`. `registry`: a claim that the organisation filed, and nobody else signed. */
  nameSource?: 'local' | 'accreditor' | 'identity' | 'invitation' | 'registry';
  /** What `vouchedBy` signed, also where this workspace has a name of its own. */
  legalName?: string;
  identifiers?: string[];
  vouchedBy?: { did: string; name?: string };
  /** Why the name in the registry may mislead. */
  nameDoubt?: NameDoubt;
}

export interface Grant {
  schemaId?: string;
  types: string[];
  jurisdictions: string[];
}

/** One attribute of the Trusted Issuers Registry: a node of the tree, or a row of the table. */
export interface TrustNode extends Named {
  /** 64 hex digits, without `0x`. */
  attributeId: string;
  /** For a revoked attribute, the role that it had. */
  role?: Role;
  /** The verifier's own answer. */
  state: AccreditationState;
  /** Why it is not active. */
  reason?: string;
  /** The use-case types that it grants, without the base types. */
  types: string[];
  validFrom?: string;
  validUntil?: string;
  parentAttributeId?: string;
  accreditedBy?: Named;
  childCount: number;
}

export interface RevisionSummary {
  revisionId: string;
  issuerType: string;
  tao: string;
  hasBody: boolean;
  firstSeen: string;
  /** Absent where the ledger does not date it. */
  recorded?: { time: string; block: number; transaction: string };
}

export interface AccreditationDetail extends TrustNode {
  grants: Grant[];
  tao: string;
  rootTao: string;
  /** The filed credential, cut off if it is huge. */
  body: string;
  /** From the root down to this attribute's parent. */
  path: TrustNode[];
  revisions: RevisionSummary[];
  lastSeen: string;
}

export interface KeySummary {
  id: string;
  /** Such as `P-256`, `secp256k1` or `RSA`. */
  kind: string;
  thumbprint?: string;
  relationships: string[];
}

export interface ProxySummary {
  proxyId: string;
  prefix: string;
  testSuffix: string;
  /** Header values are never stored. */
  headerNames: string[];
  /** Why its test list could not be had at the last sync. */
  failure?: string;
  lastSeen: string;
}

export interface OrganisationSummary extends Named {
  roles: Role[];
  types: string[];
  note?: string;
}

export interface Organisation extends OrganisationSummary {
  /** `unregistered`: the registry said so. `not-mirrored`: we have not asked. */
  presence: 'registered' | 'unregistered' | 'not-mirrored';
  accreditations: AccreditationDetail[];
  controllers: string[];
  keys: KeySummary[];
  proxies: ProxySummary[];
  /** Newest first. */
  history: HistoryEvent[];
  lastSeen?: string;
}

export type ChangeKind =
  | 'invited'
  | 'accredited'
  | 'revoked'
  | 'retired'
  | 'reinstated'
  | 'replaced'
  | 'removed'
  | 'expired'
  | 'did-registered'
  | 'keys-changed'
  | 'document-changed'
  | 'proxy-added'
  | 'proxy-changed'
  | 'proxy-removed'
  | 'status-list-changed'
  | 'schema-added'
  | 'schema-changed'
  | 'policies-changed'
  | 'record-differs'
  | 'past-differs'
  | 'unknown'
  | 'unconfirmed';

export interface Change {
  kind: ChangeKind;
  subject?: Named;
  attributeId?: string;
  message: string;
  /** When the mirror first saw it. The history has the ledger's time. */
  seenAt?: string;
  /** Whether this workspace made it. */
  ours?: boolean;
}

export interface RegistryCounts {
  issuers: number;
  attributes: number;
  revisions: number;
  didDocuments: number;
  proxies: number;
  schemas: number;
  statusLists: number;
}

export interface SyncResult {
  startedAt: string;
  finishedAt: string;
  /** Whether the sync before it did not finish. */
  resumed: boolean;
  /** Whether every record was asked for, and not only what the ledger's logs name. */
  comparedAll: boolean;
  /** `block` is the last whose logs the mirror holds. `reason` says why they could not be read. */
  ledger: { state: 'followed' | 'not-served' | 'failed'; block?: number; reason?: string };
  requests: number;
  changes: number;
  counts: RegistryCounts;
  /** What the registry lists but does not serve in a usable form. */
  gaps: string[];
}

export interface SnapshotInfo {
  /** Names it in a `View`. */
  id: string;
  fileName: string;
  network: NetworkAddress & { name: string };
  createdAt: string;
  /** When its mirror last finished a sync. Absent if it never did. */
  syncedAt?: string;
  historyFrom?: string;
  counts: RegistryCounts;
  digest: string;
  /** `trust` says why the signer's key is believed: a key that only the snapshot vouches for proves little. */
  signer?: Named & { keyThumbprint: string; pinned: boolean; trust: 'did-key' | 'own-mirror' | 'snapshot-only' };
  /** One sentence on who signed it and what that is worth. */
  provenance: string;
  /** The file's timestamp, if this workspace's mirror of its network holds one. */
  anchor?: Timestamp;
  gaps: string[];
}

export interface MirrorStatus {
  /** When the last complete sync finished. Absent if none has. */
  syncedAt?: string;
  /** A later sync that is running, or that failed or was interrupted. */
  unfinished?: { startedAt: string; running: boolean; error?: string };
  /** When the first complete sync finished: earlier moments were not captured. */
  historyFrom?: string;
  /** Set when `at` is earlier than that, so that the earliest record stands in. */
  historyNote?: string;
  counts: RegistryCounts;
  gaps: string[];
  snapshot?: SnapshotInfo;
}
