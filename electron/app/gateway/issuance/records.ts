import { z } from 'zod';
import { Role } from '@shared/api/issuance';
import { FLOWS } from '@shared/issuance';

/** The longest DID that every database engine can index. */
export const MAX_DID_LENGTH = 768;
export const MAX_MESSAGE_LENGTH = 16_384;
export const MAX_PRESENTATION_LENGTH = 262_144;

const Text = z.string().max(2048);
const Did = z.string().max(MAX_DID_LENGTH);
const Types = z.array(z.string().max(200)).max(20);
const Time = z.iso.datetime();
const Coordinate = z.string().max(200);

export const Actor = z.object({ did: Did, name: Text });
const Kind = z.object({ id: z.string().max(4096), types: Types, role: Role.optional() });
export const Aim = z.object({ role: Role, types: Types });

export const Jwk = z.object({ kty: Coordinate, crv: Coordinate, x: Coordinate, y: Coordinate.optional() });
export const NamedJwk = Jwk.extend({ kid: Text.optional() });
export type NamedJwk = z.infer<typeof NamedJwk>;

/** What is to be signed, but for whom. */
export const OfferTerms = z.object({
  role: Role.optional(),
  types: Types,
  schema: Text.optional(),
  jurisdictions: z.array(Text).max(50),
  expires: Text.optional(),
  name: Text.optional(),
  claims: z.record(z.string(), z.json()),
  /** Values as they were typed. Whoever signs reads them by the schema. */
  fields: z.array(z.tuple([z.string(), z.string()])),
});
export type OfferTerms = z.infer<typeof OfferTerms>;

/** The revocations of the organisation that the registry showed at the time. Any other one ends this. */
const RevokedBefore = z.array(z.string().max(66)).optional();

/** It holds no secret and no claim. */
export const OfferRecord = z.object({
  version: z.literal(1),
  id: z.uuid(),
  issuer: Actor,
  to: Did.optional(),
  /** From the card of `to`: the only keys that may speak for it until it is registered. */
  keys: z.array(NamedJwk).max(20).optional(),
  kinds: z.array(Kind).min(1).max(2),
  what: Text,
  flow: z.enum(FLOWS),
  revokedBefore: RevokedBefore,
  createdAt: Time,
  expiresAt: Time,
});
export type OfferRecord = z.infer<typeof OfferRecord>;

/** Where the key that signed a proof was found. The last three are for a DID that is not registered. */
export const Basis = z.enum(['did', 'registry', 'jwks', 'card', 'header']);
export type Basis = z.infer<typeof Basis>;

/** A request, with the signed messages from which a console checks it again. */
export const RequestRecord = z.object({
  version: z.literal(1),
  id: z.uuid(),
  applicant: Did,
  issuer: Did,
  kind: Kind,
  aim: Aim.optional(),
  offerId: z.uuid().optional(),
  client: z.object({ id: Text, name: Text.optional(), jwksUri: Text.optional() }).optional(),
  /** The credential issuer that the proof was made for. */
  audience: Text,
  proof: z.string().max(MAX_MESSAGE_LENGTH),
  basis: Basis,
  key: Jwk.optional(),
  presentation: z.string().max(MAX_PRESENTATION_LENGTH).optional(),
  /** The answer is encrypted to this key. */
  mailbox: Jwk,
  revokedBefore: RevokedBefore,
  /** What it was answered with, which the administrator may have chosen otherwise than it asked. */
  granted: z.string().optional(),
  createdAt: Time,
  expiresAt: Time,
});
export type RequestRecord = z.infer<typeof RequestRecord>;

export const ListedOffer = OfferRecord.extend({
  state: z.enum(['open', 'redeemed', 'locked', 'expired', 'withdrawn']),
  holder: Did.optional(),
});
export type ListedOffer = z.infer<typeof ListedOffer>;

export const ListedRequest = RequestRecord.extend({
  state: z.enum(['waiting', 'signing', 'ready', 'collected', 'declined', 'expired']),
  note: z.string().optional(),
});
export type ListedRequest = z.infer<typeof ListedRequest>;

export const Presence = z.object({ version: z.literal(1), url: Text, identity: Actor.optional(), until: z.number() });
export type Presence = z.infer<typeof Presence>;
