import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { holdsPrivateKey } from '@trust/keys/private-material';

const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const encoded = (value: unknown, as: BufferEncoding) => Buffer.from(JSON.stringify(value)).toString(as);

const wrappings: Record<string, (key: unknown) => unknown> = {
  'an object': (key) => ({ service: [{ key }] }),
  'JSON text': (key) => ({ baseDocument: JSON.stringify({ verificationMethod: [{ publicKeyJwk: key }] }) }),
  hex: (key) => ({ schema: `0x${encoded({ examples: [key] }, 'hex')}` }),
  'a token in hex': (key) =>
    `0x${Buffer.from(`eyJhbGciOiJFUzI1NiJ9.${encoded({ vc: { key } }, 'base64url')}.c2ln`).toString('hex')}`,
  'a did:jwk': (key) => ({ controller: `did:jwk:${encoded({ key }, 'base64url')}` }),
};

describe.each(Object.entries(wrappings))('a key inside %s', (_name, wrap) => {
  it('is found if it is private, and only then', () => {
    expect(holdsPrivateKey(wrap(privateKey.export({ format: 'jwk' })))).toBe(true);
    expect(holdsPrivateKey(wrap(privateKey.export({ format: 'pem', type: 'pkcs8' })))).toBe(true);
    expect(holdsPrivateKey(wrap({ privateKeyHex: 'ab'.repeat(32) }))).toBe(true);
    expect(holdsPrivateKey(wrap({ privateKey: `0x${'ab'.repeat(32)}` }))).toBe(true);
    expect(holdsPrivateKey(wrap({ privateKey: 'kept on a smart card by its holder' }))).toBe(false);
    expect(holdsPrivateKey(wrap(publicKey.export({ format: 'jwk' })))).toBe(false);
    expect(holdsPrivateKey(wrap(publicKey.export({ format: 'pem', type: 'spki' })))).toBe(false);
  });
});

it('takes a schema that describes a private key for no key', () => {
  const text = { type: 'string' };
  expect(holdsPrivateKey({ properties: { kty: text, d: text, privateKeyHex: text }, d: 'a grade' })).toBe(false);
});
