import type { AccreditationState } from './endings';
import type { Particulars } from './names';
import type { Verdict } from './report';
import type { Review } from './review';

export type Role = 'root' | 'tao' | 'ti';
/** `onboard` lets an organisation register its DID, and accredits it for nothing. */
export type InvitedRole = Role | 'onboard';

export const ROLE_NAMES: Record<InvitedRole, string> = {
  root: 'RootTAO',
  tao: 'TAO',
  ti: 'Trusted Issuer',
  onboard: 'Onboarding only',
};

export interface NamedDid {
  did: string;
  name?: string;
}

/** One entry of `accreditedFor`, without the types that every credential has. */
export interface ScopeEntry {
  types: string[];
  schema: string;
  jurisdictions: string[];
}

export interface Grantable extends NamedDid {
  roles: InvitedRole[];
  /** A RootTAO is not bound to `entries`, which are then suggestions. */
  anyScope: boolean;
  entries: (ScopeEntry & { expires?: string })[];
  /** Nothing granted may last longer. */
  expires?: string;
  /** Why no accreditation can be granted. */
  obstacle?: string;
  /** The registry did not answer, so this is what the mirror last saw. */
  offline: boolean;
}

export interface JudgedAccreditation {
  did: string;
  attributeId: string;
  role?: Role;
  /** The verifier's own, like `verdict`. */
  state: AccreditationState;
  verdict: Verdict;
  /** Why it is not active. */
  reason?: string;
  scope: ScopeEntry[];
  expires?: string;
  accreditor: NamedDid;
  /** What the acting identity may do with it. */
  actions: ('revoke' | 'renew' | 'narrow' | 'reinstate')[];
}

/** A review whose job, once it has run, leaves an invitation to hand over. */
export interface Proposal {
  /** Absent if the same invitation is waiting already. */
  review?: Review;
  invitation: string;
}

export type InvitationPurpose = 'accredit' | 'renew' | 'narrow' | 'reinstate';
export type InvitationStage = 'invited' | 'registered' | 'accepted' | 'withdrawn' | 'lapsed';

/** What an invitation says. It never changes. */
export interface InvitedTerms {
  purpose: InvitationPurpose;
  role: InvitedRole;
  scope: ScopeEntry[];
  attributeId?: string;
  created: string;
  expires: string;
  /** When the authorisation to register the DID ends. */
  registerBy?: string;
  /** For a renewal, when the term that it follows ends. */
  acceptBy?: string;
  particulars?: Particulars;
}

export interface Invitation extends NamedDid, InvitedTerms {
  id: string;
  from: NamedDid;
  stage: InvitationStage;
  turn: 'ours' | 'theirs' | 'nobody';
  /** What has to happen next, in a sentence. */
  next: string;
  /** Whoever holds the file can register the DID with keys of their own. */
  secret: boolean;
  encrypted: boolean;
  /** Whether the DID was registered with the keys that we expected. */
  keyCheck?: 'unconfirmed' | 'confirmed' | 'mismatch';
  /** The invitee's identity in this workspace. */
  identity?: string;
  checked?: string;
}

export interface InvitationContents {
  did: string;
  identity: string;
  /** To read out to the administrator who sent a secret invitation. */
  fingerprint?: string;
  credentials: { role: InvitedRole; from: NamedDid; scope: ScopeEntry[]; attributeId?: string; expires?: string }[];
}

export interface Affected extends NamedDid {
  attributeId: string;
  role?: Role;
  types: string[];
  /** Reserved, and not accepted yet. */
  invited: boolean;
  /** `keeps`: it has another sound path to a root for the same scope. */
  outcome: 'loses' | 'keeps';
  /** The accreditor on that other path. */
  through?: NamedDid;
  /** An orphan is below what is revoked; the contract lets us revoke only some of them. */
  orphan: boolean;
  revocable: boolean;
}

export interface Impact extends NamedDid {
  revoked: JudgedAccreditation[];
  /** `loses` and `keeps` count organisations; `accreditations` is the length of the whole list. */
  counts: {
    loses: number;
    keeps: number;
    accreditations: number;
    orphans: number;
    revocableOrphans: number;
    credentials: number;
  };
  /** One page of all that are affected. */
  affected: Affected[];
  /** The first of the credentials issued from this workspace that will fail. */
  credentials: { id: string; issuer: NamedDid; subject: string; type: string }[];
  /** When the facts were obtained. */
  asOf: string;
  offline: boolean;
  /** Why more may be affected than are listed. */
  caveat?: string;
}

export interface PlanAction extends NamedDid {
  action: 'accredit' | 'renew' | 'rename' | 'reinstate' | 'revoke';
  line: number;
  role?: InvitedRole;
  types: string[];
  attributeId?: string;
  expires?: string;
  summary: string;
  /** The id that its invitation will have. Only `apply` gives it. */
  invitation?: string;
}

export interface Plan {
  actions: PlanAction[];
  /** Rows that the registry already satisfies, and those that wait for the invitee. */
  satisfied: number;
  pending: number;
  /** Rows without a DID, which go only into the directory. */
  awaiting?: number;
  /** Entries of the directory that applying it adds or changes. */
  directoryChanges?: number;
  /** While there is any, nothing is signed. */
  problems: { line: number; message: string }[];
  notes: string[];
  /** An earlier run that has yet to invite one of the same organisations. It must be finished or given up first. */
  unfinishedJob?: string;
}
