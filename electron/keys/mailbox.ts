import { PrivateKey, type PrivateKeyJwk } from './private-key';
import { unseal } from './seal';

/**
 * A key for one wallet's answers, and of no DID. Its private half is kept only inside what that wallet's tokens
 * unseal, so a copy of the database yields no credential, and above all no authorisation to onboard.
 */
export type Mailbox = PrivateKeyJwk;

export const newMailbox = (): Mailbox => PrivateKey.generate('ES256').reveal();

export const openMail = (mailbox: Mailbox, sealed: string): Promise<string> =>
  unseal(PrivateKey.fromJwk(mailbox), sealed);
