import 'reflect-metadata';
import { webcrypto } from 'node:crypto';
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

interface Wishes {
  by?: Certified;
  /** A certification authority, with this path length if it is a number. */
  authority?: boolean | number;
  notAfter?: Date;
  extensions?: x509.Extension[];
}

export async function certify(
  subject: string,
  { by, authority = false, notAfter = new Date('2040-01-01'), extensions = [] }: Wishes = {},
): Promise<Certified> {
  const keys = (await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify'])) as CryptoKeyPair;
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
