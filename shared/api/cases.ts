import { z } from 'zod';
import type { CaseFile, CaseSummary } from '../cases';
import type { Reach } from '../copies';
import type { Review } from '../review';
import { IdentityName, PartyInput } from './identities';
import { FileHandle, operation } from './operation';
import { offlineField } from './timestamps';

const as = IdentityName;
/** All 64 digits; or, for one that the mirror holds, its title or the first eight or more. */
const id = z.string().trim().min(1).max(300);
const text = (max: number) => z.string().trim().min(1).max(max).optional();

const entry = {
  title: text(200),
  text: text(100_000),
  /** Written as it is, in place of the title and the text. */
  metadata: z.string().max(100_000).optional(),
  /** A time of the writer's own in place of the block's, with 32 bytes that stand for its proof. */
  at: z.iso.datetime({ offset: true }).optional(),
  proof: text(200),
};

const NewCase = z.strictObject({
  as,
  ...entry,
  /** Random unless given. */
  id: id.optional(),
  /** Without `attributeId`, the organisation's only accreditation. */
  about: z.strictObject({ party: PartyInput, attributeId: text(200) }).optional(),
  /** Whether the decisions so far follow as events. */
  decisions: z.boolean().default(true),
});
export type NewCase = z.infer<typeof NewCase>;

const NewEvent = z.strictObject({
  as,
  id,
  ...entry,
  /** Only its SHA-256 is written. */
  file: FileHandle.optional(),
  reference: text(500),
  origin: text(200),
});
export type NewEvent = z.infer<typeof NewEvent>;

const AccessChange = z.strictObject({
  as,
  id,
  party: PartyInput,
  permission: z.enum(['write', 'delegate']).default('write'),
});
export type AccessChange = z.infer<typeof AccessChange>;

const Allowance = z.strictObject({
  as,
  party: PartyInput,
  allowed: z.boolean().default(true),
  /** The signer's authorisation to onboard. One that is accredited issues it to itself. */
  credential: FileHandle.optional(),
});
export type Allowance = z.infer<typeof Allowance>;

export const casesApi = {
  /** Reads again those that this workspace has access to or has looked at, then lists all that the mirror holds. */
  'cases.list': operation('read', {
    ...offlineField,
    /** Only those that this party has access to. */
    of: PartyInput.optional(),
  }).returns<Reach & { items: CaseSummary[] }>(),
  'cases.get': operation('read', { id, ...offlineField }).returns<Reach & CaseFile>(),
  /** `authoriser` names an identity of this workspace that could allow it. */
  'cases.mayOpen': operation('read', { as }).returns<{ allowed: boolean; authoriser?: string }>(),
  /** No review if it is so already. */
  'cases.allow': operation('read', Allowance).returns<{ review?: Review }>(),
  /** The finished job's `result` is `{ id }`. */
  'cases.open': operation('read', NewCase).returns<Review>(),
  'cases.addEvent': operation('read', NewEvent).returns<Review>(),
  /** No review if every decision is recorded. */
  'cases.addDecisions': operation('read', { as, id }).returns<{ review?: Review }>(),
  'cases.grant': operation('read', AccessChange).returns<Review>(),
  'cases.revoke': operation('read', AccessChange).returns<Review>(),
  'cases.remove': operation('read', { as, id }).returns<Review>(),
};
