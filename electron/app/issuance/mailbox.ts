import { compactDecrypt, CompactEncrypt, exportJWK, generateKeyPair, importJWK } from 'jose';
import { Jwk, type NamedJwk } from './records';

const HEADER = { alg: 'ECDH-ES', enc: 'A256GCM' };

/**
 * A key for one wallet's answers. Its private half is kept only inside what that wallet's tokens unseal, so a copy
 * of the database yields no credential, and above all no authorisation to onboard.
 */
export type Mailbox = NamedJwk & { d: string };

export async function newMailbox(): Promise<Mailbox> {
  const { privateKey } = await generateKeyPair(HEADER.alg, { crv: 'P-256', extractable: true });
  return (await exportJWK(privateKey)) as Mailbox;
}

export const addressOf = (mailbox: Mailbox): NamedJwk => Jwk.parse(mailbox);

export async function sealTo(address: NamedJwk, credential: string): Promise<string> {
  const key = await importJWK(address, HEADER.alg);
  return new CompactEncrypt(Buffer.from(credential)).setProtectedHeader(HEADER).encrypt(key);
}

export async function openMail(mailbox: Mailbox, sealed: string): Promise<string> {
  const key = await importJWK(mailbox, HEADER.alg);
  return Buffer.from(
    (await compactDecrypt(sealed, key, { keyManagementAlgorithms: [HEADER.alg] })).plaintext,
  ).toString();
}
