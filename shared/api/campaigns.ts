import { z } from 'zod';
import type { Attention, Campaign, CampaignMember, DueAccreditation, SignedItem, Skipped } from '../campaigns';
import type { Review } from '../review';
import { PartyInput } from './identities';
import { DayOrTime, operation, type FileHandle } from './operation';

/** A campaign's id, or the start of one. */
const id = z.string().trim().min(8).max(36);
/** Only these organisations. */
const dids = z.array(PartyInput).max(20_000).optional();

const Selection = {
  as: z.string().trim().min(1).max(2048),
  kind: z.enum(['renew', 'resign']),
  /** For a renewal: what ends before this. */
  before: DayOrTime.optional(),
  dids,
};

export const campaignsApi = {
  /** It syncs first. Without a network, the mirror answers. */
  'campaign.due': operation('read', Selection).returns<{
    items: DueAccreditation[];
    /** For `resign`: what else an ended key signed. */
    others: SignedItem[];
    offline: boolean;
  }>(),
  /** Without a review there is nothing to sign, and `campaign` is an earlier one that is still waiting, if any. */
  'campaign.start': operation('write', {
    ...Selection,
    expires: DayOrTime.optional(),
    deadline: DayOrTime.optional(),
    decision: z.string().max(1000).optional(),
  }).returns<{ review?: Review; campaign?: string; invitations: string[]; skipped: Skipped[]; notes: string[] }>(),
  /** Newest first, as they were last seen. */
  'campaign.list': operation('read', {}).returns<Campaign[]>(),
  'campaign.show': operation('read', { id, refresh: z.boolean().default(true) }).returns<
    Campaign & { members: CampaignMember[]; offline: boolean }
  >(),
  /** CSV, of those who have yet to accept. */
  'campaign.chaseList': operation('read', { id }).returns<{ file: FileHandle; count: number }>(),
  /** A ZIP file with an unsent mail for each of them, its invitation attached. */
  'campaign.messages': operation('read', { id, dids }).returns<{
    file: FileHandle;
    count: number;
    withoutAddress: string[];
  }>(),
  /** Records that they were reminded. It sends nothing. */
  'campaign.remind': operation('write', { id, dids }).returns<CampaignMember[]>(),
  'campaign.attention': operation('read', {}).returns<Attention>(),
};
