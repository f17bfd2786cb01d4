import { z } from 'zod';
import type { NamedDid, Proposal } from '../chain';
import type { Review } from '../review';
import { Grounds, Target } from './chain';
import { PartyInput } from './identities';
import { DayOrTime, operation } from './operation';

const { as } = Target;
const Act = z.strictObject({ ...Target, ...Grounds });
const Transfer = z.strictObject({ as, dids: z.array(PartyInput).min(1).max(1000), from: PartyInput, ...Grounds });

/** `revoke` is here only for one that has ended more mildly. `restate` gives an ending another kind or date. `finish` is the second half of a transfer. */
export type EndingAct = 'suspend' | 'reissue' | 'resume' | 'retire' | 'revoke' | 'restate' | 'transfer' | 'finish';

export interface EndingChoice {
  attributeId: string;
  terms: string;
  accreditor: NamedDid;
  acts: EndingAct[];
}

export const endingsApi = {
  'endings.choices': operation('read', { as, did: PartyInput }).returns<EndingChoice[]>(),
  'endings.suspend': operation('write', Act).returns<Review>(),
  'endings.resume': operation('write', Act).returns<Review>(),
  'endings.retire': operation(
    'write',
    Act.extend({ since: DayOrTime.optional(), successor: PartyInput.optional(), restate: z.boolean().default(false) }),
  ).returns<Review>(),
  /** The same terms, with the status entry that a suspension needs. */
  'endings.reissue': operation('write', Act).returns<Proposal>(),
  /** Without a review, each has been invited or has accepted before. */
  'endings.transfer': operation('write', Transfer).returns<{ review?: Review; invitations: string[] }>(),
  'endings.finishTransfer': operation('write', Transfer).returns<Review>(),
};
