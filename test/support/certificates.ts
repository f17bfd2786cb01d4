import 'reflect-metadata';
import { generateKeyPairSync, sign, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { publicJwkOf } from '@trust/keys/jwk';
import type { TestKey } from './signers';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

export interface Certified {
  certificate: x509.X509Certificate;
  keys: CryptoKeyPair;
  key: TestKey;
  pem: string;
  base64: string;
}

interface Choices {
  by?: Certified;
  /** A certification authority, with this path length if it is a number. */
  authority?: boolean | number;
  notAfter?: Date;
  keys?: CryptoKeyPair;
  extensions?: x509.Extension[];
}

export async function certify(
  subject: string,
  {
    by,
    authority = false,
    notAfter = new Date(Date.now() + 20 * 365 * 86_400_000),
    extensions = [],
    keys: given,
  }: Choices = {},
): Promise<Certified> {
  const keys = given ?? ((await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify'])) as CryptoKeyPair);
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: by?.certificate.subject ?? subject,
    notBefore: new Date('2020-01-01'),
    notAfter,
    publicKey: keys.publicKey,
    signingKey: (by?.keys ?? keys).privateKey,
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(
        authority !== false,
        typeof authority === 'number' ? authority : undefined,
        true,
      ),
      ...extensions,
    ],
  });
  const key: TestKey = {
    alg: 'ES256',
    jwk: publicJwkOf(await webcrypto.subtle.exportKey('jwk', keys.publicKey as webcrypto.CryptoKey)),
    sign: async (data) =>
      new Uint8Array(await webcrypto.subtle.sign(ALGORITHM, keys.privateKey as webcrypto.CryptoKey, data)),
  };
  return { certificate, keys, key, pem: certificate.toString('pem'), base64: certificate.toString('base64') };
}

/** Certifies a subject anew, under an authority whose key Web Crypto cannot make. */
export async function certifyOnBrainpool({ certificate, keys }: Certified, hash: 'SHA-1' | 'SHA-256') {
  const { publicKey, privateKey: key } = generateKeyPairSync('ec', { namedCurve: 'brainpoolP256r1' });
  const subtle = {
    sign: (_alg: unknown, _key: unknown, data: ArrayBuffer) =>
      sign(hash, Buffer.from(data), { key, dsaEncoding: 'ieee-p1363' }),
  };
  const create = (fields: Pick<x509.X509CertificateCreateWithKeyParams, 'subject' | 'publicKey' | 'extensions'>) => {
    const { issuer, notBefore, notAfter } = certificate;
    // The generator reads only the size of a signature from this key.
    const signing = { signingKey: keys.privateKey, signingAlgorithm: { ...ALGORITHM, hash } };
    const frame = { serialNumber: '01', issuer, notBefore, notAfter };
    return x509.X509CertificateGenerator.create({ ...frame, ...signing, ...fields }, { subtle } as any);
  };
  const anchor = await create({
    subject: certificate.issuer,
    publicKey: new Uint8Array(publicKey.export({ format: 'der', type: 'spki' })),
    extensions: [new x509.BasicConstraintsExtension(true)],
  });
  const own = await create({ subject: certificate.subject, publicKey: certificate.publicKey });
  return { anchor: anchor.toString('pem'), base64: own.toString('base64') };
}
