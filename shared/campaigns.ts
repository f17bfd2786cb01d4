import type { InvitationStage, NamedDid, Role } from './chain';
import type { DirectoryEntry } from './directory';

/** `resign`: on unchanged terms, what a key that has ended signed. */
export type CampaignKind = 'renew' | 'resign';

/** An accreditation that we granted, or one of our own. */
export interface DueAccreditation extends NamedDid {
  attributeId: string;
  role?: Role;
  expires?: string;
  /** The key of ours that signed it. */
  keyId?: string;
}

/** Something besides an accreditation that a key of ours signed. A statement says how an accreditation ended. */
export interface SignedItem {
  kind: 'credential' | 'statement' | 'status list' | 'invitation';
  id: string;
  about?: NamedDid;
  keyId: string;
}

export interface Skipped extends NamedDid {
  reason: string;
}

export interface Campaign {
  id: string;
  kind: CampaignKind;
  title: string;
  from: NamedDid;
  created: string;
  /** The earliest among those who have yet to accept. */
  deadline?: string;
  total: number;
  accepted: number;
  waiting: number;
}

export interface CampaignMember extends NamedDid, Pick<DirectoryEntry, 'contact' | 'email' | 'phone'> {
  invitation: string;
  /** `unsigned`: the campaign's job has not come to it. */
  stage: InvitationStage | 'unsigned';
  deadline?: string;
  /** The end of the term that it is offered. */
  expires?: string;
  /** When it was reminded, oldest first. */
  reminders: string[];
}

export interface Attention {
  /** The accreditations of this workspace's identities that end soon. */
  own: DueAccreditation[];
  /** Those that they granted, which end soon and have no renewal waiting. The first few, and how many there are. */
  granted: { items: DueAccreditation[]; total: number };
  /** Signed with a key that has ended, and not being signed again. */
  endedKeys: { items: DueAccreditation[]; total: number };
  lapsing: { items: (NamedDid & { invitation: string; deadline: string })[]; total: number };
}

export const ATTENTION_DAYS = { terms: 90, invitations: 14 };

export const isWaiting = ({ stage }: Pick<CampaignMember, 'stage'>): boolean =>
  stage === 'invited' || stage === 'registered';
