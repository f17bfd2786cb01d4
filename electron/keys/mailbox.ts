import type { PublicKeyJwk } from '@shared/identity';
import { PrivateKey, type PrivateKeyJwk } from './private-key';
import { unseal } from './seal';
import { revealSecret } from './secrets';

/**
 * A key for one wallet's answers, and of no DID. Its private half is kept only inside what that wallet's tokens
 * unseal, so a copy of the database yields no credential, and above all no authorisation to onboard.
 */
export type Mailbox = { readonly opaque: unique symbol };

const jwkOf = (mailbox: Mailbox) => mailbox as unknown as PrivateKeyJwk;

export const newMailbox = (): Mailbox => revealSecret(PrivateKey.generate('ES256')) as unknown as Mailbox;

export const addressOf = (mailbox: Mailbox): PublicKeyJwk => PrivateKey.fromJwk(jwkOf(mailbox)).publicJwk;

export const openMail = (mailbox: Mailbox, sealed: string): Promise<string> =>
  unseal(PrivateKey.fromJwk(jwkOf(mailbox)), sealed);
