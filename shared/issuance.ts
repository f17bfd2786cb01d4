import { ROLE_NAMES, type InvitedRole, type NamedDid } from './chain';
import type { Check } from './report';

/** EBSI's profile of the OpenID4VCI drafts, and the final standard. They differ on the wire. */
export const DIALECTS = ['ebsi', '1.0'] as const;
export type Dialect = (typeof DIALECTS)[number];
export const DIALECT_NAMES: Record<Dialect, string> = { ebsi: 'EBSI', '1.0': 'OpenID4VCI 1.0' };

export const FLOWS = ['pre-authorised', 'code'] as const;
export type Flow = (typeof FLOWS)[number];

/** Something that a wallet can ask for. `types` leaves out those that every credential has. */
export type Kind = {
  id: string;
  types: string[];
  /** Set for the credentials that govern the chain. */
  role?: InvitedRole;
};

export function describeKind({ role, types }: Pick<Kind, 'role' | 'types'>): string {
  if (role === 'onboard') return 'Onboarding';
  return role ? `Accreditation as a ${ROLE_NAMES[role]}` : types.join(' + ');
}

/** What an applicant hopes to be accredited as. It binds nobody. */
export type Aim = { role: InvitedRole; types: string[] };

export function describeRequest({ kind, aim }: { kind: Kind; aim?: Aim }): string {
  if (!aim) return describeKind(kind);
  const accreditation = describeKind(aim) + (aim.types.length > 0 ? ` for ${aim.types.join(', ')}` : '');
  return kind.role === 'onboard' ? `Onboarding, then a${accreditation.slice(1)}` : accreditation;
}

export interface IssuerService {
  /** The credential issuer's identifier. Absent until a gateway has run. */
  url?: string;
  running: boolean;
  /** The identity that the gateway signs as. */
  identity?: NamedDid;
  /** It is reached through its management API. */
  remote: boolean;
}

export type OfferState = 'open' | 'redeemed' | 'locked' | 'expired' | 'withdrawn';

export interface Offer {
  id: string;
  issuer: NamedDid;
  /** The only DID that may take it up, or the one that did. */
  holder?: NamedDid;
  what: string;
  flow: Flow;
  state: OfferState;
  createdAt: string;
  expiresAt: string;
}

/** Shown once: neither the workspace nor the gateway can read the code or the PIN back. */
export interface OfferLinks {
  id: string;
  links: Record<Dialect, { byReference: string; byValue: string }>;
  pin?: string;
  expiresAt: string;
}

export type RequestState = 'waiting' | 'signing' | 'ready' | 'collected' | 'declined' | 'expired';

export interface IssuanceRequest {
  id: string;
  applicant: NamedDid;
  /** Whose accreditation made the gateway take the request. */
  issuer: NamedDid;
  kind: Kind;
  aim?: Aim;
  /** The wallet's address, and the name that it gives itself. Any address can be named, unless keys under it signed. */
  client?: { id: string; name?: string; isProved: boolean };
  offerId?: string;
  /** What the gateway says was proved, in a few words. */
  proved: string;
  state: RequestState;
  /** Why it was declined, or why the gateway could not sign it. */
  note?: string;
  /** The accreditation that it was answered with, which need not be the one that it asked for. */
  granted?: string;
  createdAt: string;
  expiresAt: string;
}

export type ProofCheck = Pick<Check, 'status' | 'message'>;

export interface CheckedRequest extends IssuanceRequest {
  /** Made in this workspace, from the signed messages. */
  checks: ProofCheck[];
  /** Of the key that signed for a DID that is not registered. */
  fingerprint?: string;
  /** Set if an offer of this workspace covers it. */
  offered?: string;
}

/** What a pasted offer or issuer's address turns out to be. */
export interface IssuerOffer {
  issuer: string;
  /** The issuer's own word. */
  name?: string;
  dialect: Dialect;
  flow: Flow;
  /** Without an offer, one of `kinds` is to be chosen, and an administrator decides. */
  isOffer: boolean;
  needsPin: boolean;
  kinds: Kind[];
  /** Why the identity that was named can have none of them. */
  obstacle?: string;
}

/** `received`: something is left to sign here. */
export type ApplicationState = 'waiting' | 'received' | 'done' | 'declined';

export interface Application {
  id: string;
  applicant: NamedDid;
  issuer: string;
  what: string;
  governs: boolean;
  /** It has ended, and something may have arrived: one for several credentials can be declined in part. */
  mayHoldCredentials: boolean;
  state: ApplicationState;
  /** What happens next, or why nothing will. */
  next: string;
  /** Of the key that signed, while the DID was not registered. */
  fingerprint?: string;
  createdAt: string;
}
