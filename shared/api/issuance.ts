import { z } from 'zod';
import { WebUrl } from '../gateway/service';
import {
  DIALECTS,
  FLOWS,
  type Application,
  type CheckedRequest,
  type IssuanceRequest,
  type IssuerOffer,
  type IssuerService,
  type Offer,
  type OfferLinks,
} from '../issuance';
import type { Page } from '../registry';
import type { Report } from '../report';
import type { Review } from '../review';
import { claimFields } from './credentials';
import { IdentityName, PartyInput } from './identities';
import { DayOrTime, FileHandle, NoInput, operation, Paging } from './operation';

export const OFFER_SECONDS = { usual: 3600, least: 60, most: 30 * 24 * 3600 };
export const MAX_OFFER_LENGTH = 65_536;

export const Role = z.enum(['root', 'tao', 'ti', 'onboard']);
export const ShortId = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[\da-f-]{8,36}$/, 'give an id, or its first eight characters');

const Text = z.string().trim().min(1).max(200);
const Types = z.array(Text).max(20).default([]);
const Link = z.string().trim().min(1, 'it is empty').max(MAX_OFFER_LENGTH);

/** An accreditation if `role` is given, else an ordinary credential. */
const WrittenTerms = z.strictObject({
  role: Role.optional(),
  types: Types,
  schema: z.string().trim().min(1).max(2048).optional(),
  jurisdictions: z.array(Text).max(50).default([]),
  expires: DayOrTime.optional(),
  /** What this workspace will call the organisation. */
  name: Text.optional(),
  ...claimFields,
});
export type WrittenTerms = z.output<typeof WrittenTerms>;

export interface Obtained {
  token: string;
  file: FileHandle;
  report: Report;
}

export const issuanceApi = {
  'issuance.service': operation('read', NoInput).returns<IssuerService>(),

  /** `as` is an identity here, or else the gateway's own. Once the review's job is done, ask for `issuance.links`. */
  'issuance.offer': operation(
    'read',
    WrittenTerms.extend({
      as: IdentityName.optional(),
      to: PartyInput.optional(),
      flow: z.enum(FLOWS).default('pre-authorised'),
      seconds: z.int().min(OFFER_SECONDS.least).max(OFFER_SECONDS.most).default(OFFER_SECONDS.usual),
    }),
  ).returns<{ review: Review; id: string }>(),
  'issuance.links': operation('read', { id: z.uuid() }).returns<OfferLinks>(),
  'issuance.offers': operation('read', Paging).returns<Page<Offer>>(),
  'issuance.withdraw': operation('write', { id: ShortId }).returns<Offer>(),

  'issuance.requests': operation('read', { waiting: z.boolean().default(true), ...Paging }).returns<
    Page<IssuanceRequest>
  >(),
  /** Checks the proofs again. It contacts no host of the applicant's; `issuance.approve` does. */
  'issuance.request': operation('read', { id: ShortId }).returns<CheckedRequest>(),
  /** What is left out comes from the offer that covers the request, or else from what was asked for. */
  'issuance.approve': operation(
    'read',
    WrittenTerms.extend({
      id: ShortId,
      as: IdentityName.optional(),
      /** Undo a revocation that stands in the way. */
      reinstate: z.boolean().default(false),
    }),
  ).returns<Review>(),
  'issuance.decline': operation('write', {
    id: ShortId,
    reason: z.string().trim().max(500).optional(),
  }).returns<IssuanceRequest>(),

  /** Fetches an offer, or an issuer's metadata. With `as`, it lists only what that identity can ask for. */
  'issuance.inspect': operation('read', {
    link: Link,
    dialect: z.enum(DIALECTS).optional(),
    as: IdentityName.optional(),
  }).returns<IssuerOffer>(),
  /** Once the review's job is done, `issuance.advance` says what came of it. */
  'issuance.apply': operation('read', {
    link: Link,
    dialect: z.enum(DIALECTS).optional(),
    as: IdentityName,
    pin: z.string().trim().min(1).max(64).optional(),
    /** Without an offer: the role to ask for, with the types that it is for; or the types of a credential. */
    role: Role.optional(),
    types: Types,
    /** The address under which `/jwks` lists the organisation's keys. By default its own gateway's. */
    walletUrl: WebUrl.optional(),
    /** Credentials to present if the issuer asks for them. */
    present: z.array(FileHandle).max(10).default([]),
  }).returns<{ review: Review; id: string }>(),
  /** Collects what is ready. A review is the next thing to sign; after its job, advance again. */
  'issuance.advance': operation('write', { id: ShortId }).returns<{
    application: Application;
    review?: Review;
  }>(),
  'issuance.applications': operation('read', Paging).returns<Page<Application>>(),
  'issuance.obtained': operation('read', { id: ShortId }).returns<Obtained[]>(),
  'issuance.forget': operation('write', { id: ShortId }).returns<null>(),
};
