import { decryptKeystoreJson, getBytes, isError, isKeystoreJson } from 'ethers';
import { z } from 'zod';
import { PrivateKey } from '../private-key';
import { notImportable, wrongPassword, type PasswordSource } from './found-keys';

const MAX_SCRYPT_COST = 2 ** 23;
const MAX_PBKDF2_ROUNDS = 10_000_000;

const Cipher = z.object({
  ciphertext: z.string(),
  kdfparams: z.object({
    n: z.coerce.number().default(0),
    r: z.coerce.number().default(0),
    p: z.coerce.number().default(0),
    c: z.coerce.number().default(0),
  }),
});

/** Geth writes `crypto`, and older wallets `Crypto`. */
export const Keystore = z.union([
  z.object({ crypto: Cipher }).transform(({ crypto }) => crypto),
  z.object({ Crypto: Cipher }).transform(({ Crypto }) => Crypto),
]);

/** The Web3 Secret Storage format, version 3. */
export async function readKeystore(json: unknown, password: PasswordSource): Promise<PrivateKey> {
  const { n, r, p, c } = Keystore.parse(json).kdfparams;
  if (n * r * p > MAX_SCRYPT_COST || c > MAX_PBKDF2_ROUNDS) {
    throw notImportable('The keystore asks for more memory or time than any wallet uses.');
  }
  const text = JSON.stringify(json);
  if (!isKeystoreJson(text)) throw notImportable('The keystore is not of version 3.');
  const secret = await password();
  try {
    return new PrivateKey('secp256k1', getBytes((await decryptKeystoreJson(text, secret)).privateKey));
  } catch (error) {
    if (isError(error, 'INVALID_ARGUMENT') && error.argument === 'password') throw wrongPassword();
    throw notImportable('The keystore is damaged, or its address is not that of its key.');
  }
}
