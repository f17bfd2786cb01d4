import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';

/** Node 20 can deadlock while it exports a key object that it generated as a JWK, so the key is read in afresh. */
export function newKeyPair(type: string, options: object = {}) {
  const pem = {
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  };
  const { privateKey, publicKey } = generateKeyPairSync(type as any, { ...options, ...pem } as any) as any;
  return { privateKey: createPrivateKey(privateKey), publicKey: createPublicKey(publicKey) };
}
