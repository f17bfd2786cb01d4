import { z } from 'zod';
import type { Grantable, Impact, Invitation, InvitationContents, JudgedAccreditation, Plan, Proposal } from '../chain';
import { MAX_IDENTIFIERS, MAX_NAME_LENGTH } from '../names';
import type { Review } from '../review';
import { PartyInput } from './identities';
import { DayOrTime, FileHandle, LongPaging, operation } from './operation';

/** The name of an identity in this workspace, or a DID. */
const Party = z.string().trim().min(1).max(2048);
const Text = z.string().trim().min(1).max(500);
const AttributeId = z
  .string()
  .trim()
  .regex(/^(0x)?[0-9a-f]{64}$/i, 'An attribute id is 64 hexadecimal digits');

export const ParticularsInput = {
  legalName: z.string().max(1000).optional(),
  identifiers: z.array(z.string().max(1000)).max(MAX_IDENTIFIERS).optional(),
  decision: z.string().max(1000).optional(),
};

const Scope = {
  types: z.array(Text).max(50).default([]),
  schema: Text.optional(),
  jurisdictions: z.array(Text).max(50).default([]),
  expires: DayOrTime.optional(),
};

/** A name or a DID; a card file; or the name of an identity to create here. */
const Invitee = z.union([PartyInput, z.strictObject({ create: Text })]);
/** An invitation's id, or the start of one. */
const InvitationId = z.string().trim().min(8).max(36);

const InvitationSource = z.union([
  z.strictObject({ files: z.array(FileHandle).min(1).max(10) }),
  z.strictObject({ text: z.string().max(1_000_000) }),
  /** One that this workspace made for an identity of its own. */
  z.strictObject({ invitation: InvitationId }),
]);

export const Grounds = { reason: Text.optional(), decision: z.string().trim().min(1).max(MAX_NAME_LENGTH).optional() };

export const Target = { as: Party, did: PartyInput, attribute: AttributeId.optional() };
const NewTerm = { ...Target, expires: DayOrTime.optional(), ...ParticularsInput };
const DraftForm = z.string().min(1).max(200);

export const chainApi = {
  'chain.grantable': operation('read', { as: Party }).returns<Grantable>(),
  'chain.accreditations': operation('read', { as: Party.optional(), did: PartyInput }).returns<JudgedAccreditation[]>(),
  'chain.accredit': operation('write', {
    as: Party,
    invitee: Invitee,
    role: z.enum(['root', 'tao', 'ti', 'onboard']),
    name: Text.optional(),
    /** Undo a revocation that stands in the way. */
    reinstate: z.boolean().default(false),
    ...Scope,
    ...ParticularsInput,
  }).returns<Proposal>(),
  'chain.renew': operation('write', NewTerm).returns<Proposal>(),
  'chain.rename': operation('write', { ...Target, ...ParticularsInput }).returns<Proposal>(),
  'chain.narrow': operation('write', { ...Target, ...Scope, ...ParticularsInput }).returns<Proposal>(),
  'chain.reinstate': operation('write', NewTerm).returns<Proposal>(),

  'chain.invitations': operation('read', {
    as: Party.optional(),
    ids: z.array(InvitationId).max(20_000).optional(),
    /** Ask the registry how far the open ones have come. */
    refresh: z.boolean().default(true),
    ...LongPaging,
  }).returns<{ items: Invitation[]; total: number; offline: boolean }>(),
  'chain.exportInvitation': operation('read', { id: InvitationId }).returns<FileHandle>(),
  /** As one ZIP file. */
  'chain.exportInvitations': operation('read', { ids: z.array(InvitationId).min(1).max(20_000) }).returns<FileHandle>(),
  'chain.withdraw': operation('write', { id: InvitationId }).returns<Review>(),
  'chain.confirmKey': operation('write', { id: InvitationId, fingerprint: Text }).returns<Invitation>(),

  'chain.readInvitation': operation('read', {
    source: InvitationSource,
    as: Party.optional(),
  }).returns<InvitationContents>(),
  /** Without a review, all of it has been accepted before. */
  'chain.accept': operation('write', { source: InvitationSource, as: Party.optional() }).returns<{
    contents: InvitationContents;
    review?: Review;
  }>(),

  /** Trusted Issuers Registry v4 lets an accreditor store an accreditation itself, with no invitation. */
  'attributes.file': operation('read', {
    as: z.string().max(300),
    file: FileHandle,
    /** The attribute to add a revision to. By default the one that the accreditation names, else a new one. */
    replaces: z.string().max(100).optional(),
    /** Undo a revocation that stands in the way. */
    reinstate: z.boolean().optional(),
    /** Whom it must be made out to. */
    did: z.string().max(300).optional(),
  }).returns<Review>(),

  'chain.impact': operation('read', { ...Target, ...LongPaging }).returns<Impact>(),
  'chain.revoke': operation('write', {
    ...Target,
    ...Grounds,
    orphans: z.boolean().default(false),
    compromisedSince: DayOrTime.optional(),
    /** Also for what is revoked already, where this makes the ending milder. */
    restate: z.boolean().default(false),
  }).returns<Review>(),

  'chain.plan': operation('read', { as: Party, file: FileHandle }).returns<Plan>(),
  /** Without a review, there is nothing to do. */
  'chain.apply': operation('write', { as: Party, file: FileHandle }).returns<{
    plan: Plan;
    review?: Review;
    /** Those that the job will make, and the file's earlier ones that are still open. */
    invitations: string[];
  }>(),
  'chain.export': operation('read', { as: Party, format: z.enum(['yaml', 'csv']) }).returns<{
    file: FileHandle;
    rows: number;
  }>(),

  'chain.draft': operation('read', { form: DraftForm }).returns<Record<string, string>>(),
  /** An empty draft removes the stored one. */
  'chain.saveDraft': operation('remember', {
    form: DraftForm,
    fields: z.record(z.string().max(50), z.string().max(100_000)),
  }).returns<null>(),
};
