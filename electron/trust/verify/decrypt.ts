import { Buffer } from 'node:buffer';
import type { KeyObject } from 'node:crypto';
import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';
import { compactDecrypt, decodeProtectedHeader } from 'jose';
import { overLimit, says, type Findings } from '../checks/findings';
import { decodeCbor } from '../formats/cbor';
import { cborIn } from '../formats/cbor-text';
import { encryptedTranscript, originOf } from '../formats/mdoc/transcripts';
import { tokensInJson } from '../intake/envelopes';
import { isObject, parseJson, textOf } from '../json';
import { LIMITS } from '../limits';
import type { VerifyOptions } from '../verifier-options';

export interface Decrypted {
  tokens: string[];
  /** What the envelope adds to the request. */
  request: Pick<VerifyOptions, 'decryptKeys' | 'walletNonce'>;
}

type Decrypt = (key: KeyObject) => Promise<Decrypted>;

const KEY_AGREEMENTS = ['ECDH-ES', 'ECDH-ES+A128KW', 'ECDH-ES+A192KW', 'ECDH-ES+A256KW', 'RSA-OAEP-256'];

/** The tokens in an encrypted response. Undefined if they cannot be had, and `findings` then says why. */
export async function decrypt(
  findings: Findings,
  token: string,
  options: VerifyOptions,
): Promise<Decrypted | undefined> {
  const bytes = cborIn(token);
  const open = bytes ? hpkeOpener(findings, bytes, options) : jweOpener(findings, token);
  for (const key of open ? (options.decryptKeys ?? []) : []) {
    // A library's error is dropped: it could quote the key, and cannot tell a wrong key from a changed message.
    const decrypted = await open?.(key).catch(() => undefined);
    if (!decrypted) continue;
    if (decrypted.tokens.length <= LIMITS.credentialsPerPresentation) return decrypted;
    throw overLimit('The response has', LIMITS.credentialsPerPresentation, 'tokens');
  }
  const message = 'The response does not open: it was encrypted for another key or request, or changed on its way.';
  if (open) findings.unknown('format', 'DECRYPTION_FAILED', message);
  return undefined;
}

/** OpenID4VP 1.0, 8.3. */
function jweOpener(findings: Findings, token: string): Decrypt | undefined {
  const { alg = '', apu } = decodeProtectedHeader(token);
  if (!KEY_AGREEMENTS.includes(alg)) {
    const message = says`The response is encrypted with ${{ found: alg }}, which is not supported.`;
    return void findings.unknown('format', 'ALGORITHM_UNSUPPORTED', message);
  }
  return async (key) => {
    const { plaintext } = await compactDecrypt(token, key, { keyManagementAlgorithms: KEY_AGREEMENTS });
    const text = Buffer.from(plaintext).toString();
    const response = parseJson(text);
    return {
      tokens: isObject(response) ? tokensInJson(response, false) : tokensInJson(text, false),
      request: { decryptKeys: [key], walletNonce: Buffer.from(textOf(apu) ?? '', 'base64url').toString() },
    };
  };
}

/** ISO 18013-7, Annex C: `["dcapi", {enc, cipherText}]`, sealed with HPKE under the session transcript. */
function hpkeOpener(findings: Findings, bytes: Uint8Array, options: VerifyOptions): Decrypt | undefined {
  const response = decodeCbor(bytes);
  const sealed: unknown = Array.isArray(response) ? response[1] : undefined;
  const [enc, cipherText] = ['enc', 'cipherText'].map((name): unknown => sealed instanceof Map && sealed.get(name));
  if (!(enc instanceof Uint8Array && cipherText instanceof Uint8Array))
    return void findings.fail('format', 'TOKEN_MALFORMED', 'The encrypted response lacks its key or its content.');
  const origin = originOf(options);
  if (origin === undefined || options.encryptionInfo === undefined) {
    const message = "The response opens only with the request's origin and its encryptionInfo.";
    return void findings.unknown('format', 'REQUEST_UNKNOWN', message);
  }
  const info = encryptedTranscript(options.encryptionInfo, origin).bytes;
  const suite = new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);
  return async (key) => {
    const secret = Buffer.from(key.export({ format: 'jwk' }).d ?? '', 'base64url');
    const plain = await suite.Open(await suite.DeserializePrivateKey(secret, true), enc, cipherText, { info });
    return { tokens: [Buffer.from(plain).toString('base64url')], request: { decryptKeys: [key] } };
  };
}
