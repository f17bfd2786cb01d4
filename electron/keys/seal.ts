import { TrustdeskError } from '@shared/errors/index';
import type { PublicKeyJwk } from '@shared/identity';
import { thumbprintOf } from '@trust/keys/jwk';
import { PrivateKey } from './private-key';

const KEY_AGREEMENT = 'ECDH-ES+A256KW';
const ENCRYPTION = 'A256GCM';

const damaged = (cause: unknown): TrustdeskError =>
  new TrustdeskError('SEAL_DAMAGED', 'The encrypted part is cut off or was changed.', { cause });

/** A compact JWE that only the holder of this P-256 key can open. It does not say who sealed it. */
export async function seal(recipient: PublicKeyJwk, text: string): Promise<string> {
  const { CompactEncrypt, importJWK } = await import('jose');
  // Left to itself jose generates this key and exports it, which can deadlock Node 20.
  const epk = await importJWK(PrivateKey.generate('ES256').reveal(), KEY_AGREEMENT, { extractable: true });
  return new CompactEncrypt(Buffer.from(text))
    .setKeyManagementParameters({ epk: epk as CryptoKey })
    .setProtectedHeader({ alg: KEY_AGREEMENT, enc: ENCRYPTION, kid: thumbprintOf(recipient) })
    .encrypt(await importJWK(recipient, KEY_AGREEMENT));
}

/** The thumbprint of the key that a JWE was sealed to. */
export async function recipientOf(jwe: string): Promise<string | undefined> {
  const { decodeProtectedHeader } = await import('jose');
  try {
    return decodeProtectedHeader(jwe).kid;
  } catch (cause) {
    throw damaged(cause);
  }
}

export async function unseal(key: PrivateKey, jwe: string): Promise<string> {
  const { compactDecrypt, importJWK } = await import('jose');
  try {
    const { plaintext } = await compactDecrypt(jwe, await importJWK(key.reveal(), KEY_AGREEMENT), {
      keyManagementAlgorithms: [KEY_AGREEMENT],
      contentEncryptionAlgorithms: [ENCRYPTION],
    });
    return Buffer.from(plaintext).toString();
  } catch (cause) {
    throw damaged(cause);
  }
}
