import { PrivateKey, type PrivateKeyJwk } from '@keys/private-key';
import { seal, unseal } from '@keys/seal';
import type { NamedJwk } from './records';

/**
 * A key for one wallet's answers, and of no DID. Its private half is kept only inside what that wallet's tokens
 * unseal, so a copy of the database yields no credential, and above all no authorisation to onboard.
 */
export type Mailbox = PrivateKeyJwk;

export const newMailbox = (): Mailbox => PrivateKey.generate('ES256').reveal();

export const addressOf = ({ d: _secret, ...address }: Mailbox): NamedJwk => address;

export const sealTo = ({ x, y }: NamedJwk, credential: string): Promise<string> =>
  seal({ kty: 'EC', crv: 'P-256', x, y }, credential);

export const openMail = (mailbox: Mailbox, sealed: string): Promise<string> =>
  unseal(PrivateKey.fromJwk(mailbox), sealed);
