import { subtle } from 'node:crypto';
import { CompactEncrypt, decodeProtectedHeader, importJWK } from 'jose';
import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import type { PublicKeyJwk } from '@shared/identity';
import { parseJson } from '@trust/json';
import { thumbprintOf } from '@trust/keys/jwk';
import { sha256Bytes } from '@trust/sha256';
import { TAG_BYTES } from './encryption';
import type { KeyHandle } from './key-handle';
import { isPublicKey, PrivateKey } from './private-key';
import { revealSecret } from './secrets';

const KEY_AGREEMENT = 'ECDH-ES+A256KW';
const ENCRYPTION = 'A256GCM';

const damaged = (cause: unknown): TrustdeskError =>
  new TrustdeskError('SEAL_DAMAGED', 'The encrypted part is cut off or was changed.', { cause });

/** A compact JWE that only the holder of this P-256 key can open. It does not say who sealed it. */
export async function seal(recipient: PublicKeyJwk, text: string): Promise<string> {
  // Left to itself jose generates this key and exports it, which can deadlock Node 20.
  const epk = await importJWK(revealSecret(PrivateKey.generate('ES256')), KEY_AGREEMENT, { extractable: true });
  return new CompactEncrypt(Buffer.from(text))
    .setKeyManagementParameters({ epk: epk as CryptoKey })
    .setProtectedHeader({ alg: KEY_AGREEMENT, enc: ENCRYPTION, kid: thumbprintOf(recipient) })
    .encrypt(await importJWK(recipient, KEY_AGREEMENT));
}

/** The thumbprint of the key that a JWE was sealed to. */
export async function recipientOf(jwe: string): Promise<string | undefined> {
  try {
    return decodeProtectedHeader(jwe).kid;
  } catch (cause) {
    throw damaged(cause);
  }
}

const Header = z.object({
  alg: z.literal(KEY_AGREEMENT),
  enc: z.literal(ENCRYPTION),
  epk: z
    .object({ kty: z.literal('EC'), crv: z.literal('P-256'), x: z.base64url(), y: z.base64url() })
    .refine(isPublicKey),
});

/** RFC 7518, 4.6.2, with no party information. One round of SHA-256 gives the 256 bits. */
function wrappingKeyOf(secret: Uint8Array): Buffer {
  const word = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const otherInfo = [word(KEY_AGREEMENT.length), Buffer.from(KEY_AGREEMENT), word(0), word(0), word(256)];
  return sha256Bytes(Buffer.concat([word(1), secret, ...otherInfo]));
}

/** Not with jose, which must be given the private key: one on a token gives only the agreed secret. */
export async function unseal(key: KeyHandle, jwe: string): Promise<string> {
  const [header = '', ...parts] = jwe.split('.');
  const [wrapped, iv, ciphertext, tag] = parts.map((part) => Buffer.from(part, 'base64url'));
  const read = Header.safeParse(parseJson(Buffer.from(header, 'base64url').toString()));
  if (!read.success || parts.length !== 4 || !wrapped || !iv || !ciphertext || tag?.length !== TAG_BYTES)
    throw damaged(read.error);
  const secret = await key.deriveSecret(read.data.epk);
  try {
    const wrapping = await subtle.importKey('raw', wrappingKeyOf(secret), 'AES-KW', false, ['unwrapKey']);
    const content = await subtle.unwrapKey('raw', wrapped, wrapping, 'AES-KW', 'AES-GCM', false, ['decrypt']);
    const mode = { name: 'AES-GCM', iv, additionalData: Buffer.from(header) };
    return Buffer.from(await subtle.decrypt(mode, content, Buffer.concat([ciphertext, tag]))).toString();
  } catch (cause) {
    throw damaged(cause);
  }
}
