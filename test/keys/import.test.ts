import { encryptKeystoreJson, Wallet } from 'ethers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readKeys } from '@keys/import/read-keys';
import { PrivateKey } from '@keys/private-key';
import { revealSecret } from '@keys/secrets';
import { TrustdeskError } from '@shared/errors/index';
import { addressOf } from '@trust/keys/address';
import { newKeyPair } from '../support/key-pair';

const read = (text: string, password = 'file password') =>
  readKeys(text, { hexAlgorithm: 'ES256K', password: async () => password });
const wallet = new Wallet(`0x${'1f'.repeat(32)}`);

describe('keys that other tools wrote', () => {
  const pairs = {
    'P-256': newKeyPair('ec', { namedCurve: 'P-256' }),
    secp256k1: newKeyPair('ec', { namedCurve: 'secp256k1' }),
    Ed25519: newKeyPair('ed25519'),
  };

  it.each(Object.entries(pairs))(
    'reads a %s key as JWK, as PEM and as encrypted PEM',
    async (curve, { privateKey }) => {
      const jwk = privateKey.export({ format: 'jwk' });
      const pem = String(privateKey.export({ format: 'pem', type: 'pkcs8' }));
      const texts = [
        JSON.stringify(jwk),
        JSON.stringify({ keys: [jwk] }, null, 2),
        pem,
        pem.replaceAll('\n', '\r\n'),
        // A one-line field drops the line breaks, or turns them into spaces.
        pem.replaceAll('\n', ''),
        pem.replaceAll('\n', ' '),
        String(privateKey.export({ format: 'pem', type: 'pkcs8', cipher: 'aes-256-cbc', passphrase: 'file password' })),
        ...(curve === 'Ed25519' ? [] : [String(privateKey.export({ format: 'pem', type: 'sec1' }))]),
      ];
      for (const text of texts)
        expect(
          (await read(text)).keys.map((key) => revealSecret(key)),
          text,
        ).toEqual([jwk]);
    },
  );

  it('reads hex and an Ethereum keystore as the address that ethers gives them', async () => {
    const keystore = await encryptKeystoreJson(wallet, 'file password', { scrypt: { N: 1024 } });
    const { privateKey } = wallet;
    for (const text of [
      privateKey,
      privateKey.slice(2).toUpperCase(),
      `\uFEFF"${privateKey}"\r\n`,
      `export KEY=${privateKey}`,
      keystore,
    ]) {
      expect((await read(text)).keys.map(({ publicJwk }) => addressOf(publicJwk))).toEqual([wallet.address]);
    }
    await expect(read(keystore, 'wrong')).rejects.toMatchObject({ code: 'KEY_IMPORT_PASSWORD' });
  });

  it('reads the wallet that EBSI’s CLI prints, with its prompt and colours, and says what it left out', async () => {
    const entry = (privateKeyJwk: object) => ({ kid: 'did:ebsi:zYcXJpGw4oxsrGXc5WdR3UA#key', privateKeyJwk });
    const keys = {
      ES256K: entry(pairs.secp256k1.privateKey.export({ format: 'jwk' })),
      ES256: entry(pairs['P-256'].privateKey.export({ format: 'jwk' })),
      RS256: entry({ kty: 'RSA', n: 'AQAB', e: 'AQAB', d: 'AQAB' }),
    };
    const found = await read(`==> view user\n\x1b[33m${JSON.stringify({ keys }, null, 2)}\x1b[0m\n==> `);
    expect(found).toMatchObject({
      format: 'ebsi-wallet',
      did: 'did:ebsi:zYcXJpGw4oxsrGXc5WdR3UA',
      notes: [expect.stringContaining('Left out 1')],
    });
    expect(found.keys.map(({ algorithm }) => algorithm)).toEqual(['ES256K', 'ES256']);
  });

  it.each([
    ['an address', wallet.address, /looks like an address/],
    ['zero', '0'.repeat(64), /within its range/],
    ['a public key', String(pairs['P-256'].publicKey.export({ format: 'pem', type: 'spki' })), /public/i],
    [
      'halves of two keys',
      JSON.stringify({
        ...revealSecret(PrivateKey.generate('ES256')),
        d: revealSecret(PrivateKey.generate('ES256')).d,
      }),
      /public|belong|match/,
    ],
    ['nothing', ' \n', /empty/],
  ])('refuses %s, and says why', async (_name, text, reason) => {
    await expect(read(text)).rejects.toMatchObject({
      code: 'KEY_IMPORT_INVALID',
      message: expect.stringMatching(reason),
    });
  });

  it('never takes a cut-off file for another key, nor quotes it', async () => {
    const { privateKey } = pairs.secp256k1;
    const { d } = privateKey.export({ format: 'jwk' });
    const hex = Buffer.from(d!, 'base64url').toString('hex');
    const texts = [
      hex,
      JSON.stringify(privateKey.export({ format: 'jwk' })),
      String(privateKey.export({ format: 'pem', type: 'pkcs8' })),
    ];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...texts), fc.nat(300), fc.nat(40), async (text, from, length) => {
        const outcome = await read(text.slice(0, from) + text.slice(from + length)).catch((error: unknown) => error);
        if (outcome instanceof TrustdeskError) expect(outcome.message).not.toMatch(/[\w+/-]{24}/);
        else expect((outcome as any).keys.map((key: PrivateKey) => revealSecret(key).d)).toEqual([d]);
      }),
    );
  });
});
