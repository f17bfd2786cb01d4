import { z } from 'zod';
import type { KeyAlgorithm } from '@shared/identity';
import { parseJson } from '@trust/json';
import { CURVES, PrivateKey } from '../private-key';
import { notImportable, SUPPORTED_CURVES, type FoundKeys, type PasswordSource } from './found-keys';
import { AnyJwk, isSupportedJwk, readJwk } from './jwk';
import { Keystore, readKeystore } from './keystore';
import { readPem } from './pem';

const MAX_KEYS = 20;
const LOOKS_LIKE: Record<number, string> = { 40: 'an address', 66: 'a public key', 130: 'a public key' };

const WalletKey = z.object({ privateKeyJwk: AnyJwk, kid: z.string().optional(), id: z.string().optional() });
const WalletKeys = z.union([z.array(WalletKey), z.record(z.string(), WalletKey.nullable())]);
const Wallet = z.object({
  did: z.string().optional(),
  keys: WalletKeys.optional(),
  privateKeyHex: z.string().optional(),
  privateKey: z.string().optional(),
});
const Jwks = z.union([
  AnyJwk.transform((jwk) => [jwk]),
  z.array(AnyJwk).min(1),
  z.object({ keys: z.array(AnyJwk).min(1) }).transform(({ keys }) => keys),
]);

const didIn = (ids: (string | undefined)[]): string | undefined =>
  ids.find((id) => id?.startsWith('did:'))?.split('#')[0];

function readHex(text: string, algorithm: KeyAlgorithm): PrivateKey {
  const digits = text.replace(/[\s"'`:]/g, '').replace(/^0x/i, '');
  if (!/^[\da-f]+$/i.test(digits)) throw notImportable('This is not a key in any format that Trustdesk knows.');
  if (digits.length !== 64) {
    const likeness = LOOKS_LIKE[digits.length] ? ` It looks like ${LOOKS_LIKE[digits.length]}.` : '';
    throw notImportable(`A private key has 64 hex digits, and this has ${digits.length}.${likeness}`);
  }
  return new PrivateKey(CURVES[algorithm], Buffer.from(digits, 'hex'));
}

function readJwks(jwks: AnyJwk[]): Pick<FoundKeys, 'keys' | 'notes'> {
  if (jwks.length > MAX_KEYS) throw notImportable(`The file holds more than the limit of ${MAX_KEYS} keys.`);
  const usable = jwks.filter((jwk) => isSupportedJwk(jwk) && jwk.d);
  // With nothing usable, reading them all gives the reason.
  const keys = (usable.length > 0 ? usable : jwks).map(readJwk);
  const leftOut = jwks.length - usable.length;
  return {
    keys,
    notes: leftOut ? [`Left out ${leftOut} of the keys: public, or of another kind. ${SUPPORTED_CURVES}.`] : [],
  };
}

function readWallet(json: unknown): FoundKeys | undefined {
  const wallet = Wallet.safeParse(
    WalletKey.safeParse(json).success ? { keys: [json] } : Array.isArray(json) ? { keys: json } : json,
  ).data;
  const entries = Object.values(wallet?.keys ?? {}).filter((entry) => entry !== null);
  const hex = wallet?.privateKeyHex ?? wallet?.privateKey;
  if (!wallet || (entries.length === 0 && !hex)) return undefined;
  const { keys, notes } = readJwks(entries.map(({ privateKeyJwk }) => privateKeyJwk));
  if (hex) keys.push(readHex(hex, 'ES256K'));
  return {
    format: 'ebsi-wallet',
    keys,
    notes,
    did: didIn([wallet.did, ...entries.flatMap(({ kid, id }) => [kid, id])]),
  };
}

async function readJson(json: unknown, password: PasswordSource): Promise<FoundKeys> {
  if (Keystore.safeParse(json).success) {
    return { format: 'keystore', keys: [await readKeystore(json, password)], notes: [] };
  }
  const jwks = Jwks.safeParse(json).data;
  if (jwks) return { format: 'jwk', ...readJwks(jwks), did: didIn(jwks.map(({ kid }) => kid)) };
  const wallet = readWallet(json);
  if (wallet) return wallet;
  throw notImportable('The JSON holds no private key. A card or a DID document has only public ones.');
}

async function readAnyFormat(text: string, algorithm: KeyAlgorithm, password: PasswordSource): Promise<FoundKeys> {
  // In a terminal's output, a prompt and other lines may surround the JSON.
  const braced = text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1);
  const json = text.includes('{') ? (parseJson(text) ?? parseJson(braced)) : undefined;
  if (typeof json === 'object' && json !== null) return readJson(json, password);
  if (text.includes('-----')) return { format: 'pem', keys: await readPem(text, password), notes: [] };
  if (text.includes('{')) throw notImportable('The JSON is cut off or malformed.');
  // `NAME=0x…`, as an environment file has it.
  return { format: 'hex', keys: [readHex(text.replace(/^(?:export )?\w{1,64} ?=/, ''), algorithm)], notes: [] };
}

/** Finds the private keys in a file of any known format. Hex names no curve, so `hexAlgorithm` does. */
export async function readKeys(
  text: string,
  options: { hexAlgorithm: KeyAlgorithm; password: PasswordSource },
): Promise<FoundKeys> {
  // eslint-disable-next-line no-control-regex -- EBSI's CLI prints its wallet in colour.
  const clean = text.replace(/\x1b\[[\d;]{0,20}m|^```\w{0,12}|\p{Cf}/gmu, '').trim();
  if (!clean) throw notImportable('There is no key: the input is empty.');
  const found = await readAnyFormat(clean, options.hexAlgorithm, options.password);
  const keys = [...new Map(found.keys.map((key) => [key.thumbprint, key])).values()];
  if (keys.length > MAX_KEYS) throw notImportable(`The file holds more than the limit of ${MAX_KEYS} keys.`);
  return { ...found, keys };
}
