import type { Context } from '@app/workspace/context';
import type { Aim, Dialect, Kind } from '@shared/issuance';
import { singleUseStore } from '../database';
import type { Mailbox } from './mailbox';
import type { NamedJwk, OfferRecord, OfferTerms } from './records';

export const SECONDS = { exchange: 120, nonce: 300, access: 600, poll: 5 };

export type Offered = OfferRecord & { terms: OfferTerms; pin?: string };

export interface Client {
  id: string;
  name?: string;
  /** Both are set for a service wallet, which signs its requests. */
  jwksUri?: string;
  keys?: NamedJwk[];
}

/** What a wallet may ask for, and what it has shown so far. */
export interface Authorisation {
  kinds: Kind[];
  /** The DID that would sign. */
  issuer: string;
  offer?: Offered;
  aim?: Aim;
  client?: Client;
  /** Known once an ID token or a presentation has named it. */
  did?: string;
  presentation?: string;
}

export interface CodeSession extends Authorisation {
  client: Client;
  dialect: Dialect;
  redirectUri: string;
  state?: string;
  nonce?: string;
  codeChallenge?: string;
  /** The wallet sent `authorization_details`, so 1.0 wants them back with the token. */
  hasDetails: boolean;
}

export interface Challenge {
  session: CodeSession;
  nonce: string;
  /** The types to present. With none, an ID token is asked for. */
  present: string[];
}

export interface WalletAccess extends Authorisation {
  id: string;
  /** One for each kind, so that asking twice makes one request. */
  requestIds: string[];
  mailbox: Mailbox;
}

/** What a wallet that comes back later needs to be answered, by whichever replica it reaches. */
export interface Deferral {
  requestId: string;
  mailbox: Mailbox;
  offer?: Offered;
  /** In 1.0: the digest of the access token that must come with it. */
  bearer?: string;
}

/** Random secrets that stand for a payload, which only the secret itself unseals. */
function secretsOf<Payload>(name: string) {
  const kind = `issuer-${name}-1`;
  return {
    issue: async (context: Context, payload: Payload, seconds: number) =>
      (await singleUseStore(context)).issue(kind, payload, seconds),
    peek: async (context: Context, secret: string) => (await singleUseStore(context)).peek<Payload>(kind, secret),
    take: async (context: Context, secret: string) => (await singleUseStore(context)).take<Payload>(kind, secret),
  };
}

export const offerCodes = secretsOf<Offered>('offer');
export const challenges = secretsOf<Challenge>('challenge');
export const codes = secretsOf<CodeSession>('code');
export const accessTokens = secretsOf<WalletAccess>('access');
export const tickets = secretsOf<Deferral>('ticket');
/** One from the nonce endpoint belongs to no access token. */
export const nonces = secretsOf<{ access?: string }>('nonce');

export async function freshNonce(context: Context, access?: string) {
  return { c_nonce: await nonces.issue(context, { access }, SECONDS.nonce), c_nonce_expires_in: SECONDS.nonce };
}
