import { createPrivateKey } from 'node:crypto';
import { ECParameters, ECPrivateKey } from '@peculiar/asn1-ecc';
import { PrivateKeyInfo } from '@peculiar/asn1-pkcs8';
import { AsnConvert, OctetString } from '@peculiar/asn1-schema';
import { TrustdeskError } from '@shared/errors/index';
import { PrivateKey, type Curve } from '../private-key';
import { notImportable, SUPPORTED_CURVES, wrongPassword, type PasswordSource } from './found-keys';

const BLOCK = /-----BEGIN ((?:[A-Z]{1,12} )?PRIVATE KEY)-----([^]{1,16384}?)-----END \1-----/g;
const OID = { ellipticCurve: '1.2.840.10045.2.1', ed25519: '1.3.101.112' };
const CURVE_OIDS: Record<string, Curve> = { '1.2.840.10045.3.1.7': 'P-256', '1.3.132.0.10': 'secp256k1' };

const unsupported = (): TrustdeskError => notImportable(`The PEM holds another kind of key. ${SUPPORTED_CURVES}.`);

function fromSec1(der: BufferSource, curveOid?: string): PrivateKey {
  const { privateKey, parameters } = AsnConvert.parse(der, ECPrivateKey);
  const curve = CURVE_OIDS[curveOid ?? parameters?.namedCurve ?? ''];
  if (!curve) throw unsupported();
  // Old versions of OpenSSL leave out leading zeros.
  const secret = Buffer.from(privateKey.buffer);
  return new PrivateKey(curve, Buffer.concat([Buffer.alloc(Math.max(0, 32 - secret.length)), secret]));
}

// Not read with node:crypto, because Electron's build of it refuses secp256k1.
function fromPkcs8(der: BufferSource): PrivateKey {
  const { privateKeyAlgorithm, privateKey } = AsnConvert.parse(der, PrivateKeyInfo);
  const { algorithm, parameters } = privateKeyAlgorithm;
  if (algorithm === OID.ed25519) {
    return new PrivateKey('Ed25519', new Uint8Array(AsnConvert.parse(privateKey.buffer, OctetString).buffer));
  }
  if (algorithm !== OID.ellipticCurve || !parameters) throw unsupported();
  return fromSec1(privateKey.buffer, AsnConvert.parse(parameters, ECParameters).namedCurve);
}

function decryptToPkcs8(pem: string, passphrase: string): BufferSource {
  try {
    return Uint8Array.from(createPrivateKey({ key: pem, passphrase }).export({ type: 'pkcs8', format: 'der' }));
  } catch (error) {
    if (!/UNKNOWN_GROUP/.test(String(error))) throw wrongPassword();
    throw notImportable(
      'The desktop app cannot decrypt a secp256k1 PEM. Save the key without a password, or as a JWK.',
    );
  }
}

async function readBlock([pem, label, body = '']: RegExpExecArray, password: PasswordSource): Promise<PrivateKey> {
  const encrypted = label === 'ENCRYPTED PRIVATE KEY' || body.includes('ENCRYPTED');
  if (!encrypted && label !== 'PRIVATE KEY' && label !== 'EC PRIVATE KEY') {
    throw label === 'RSA PRIVATE KEY' ? unsupported() : notImportable('The PEM is neither PKCS #8 nor SEC 1.');
  }
  const der = encrypted ? decryptToPkcs8(pem, await password()) : Uint8Array.from(Buffer.from(body, 'base64'));
  try {
    return !encrypted && label === 'EC PRIVATE KEY' ? fromSec1(der) : fromPkcs8(der);
  } catch (error) {
    throw error instanceof TrustdeskError ? error : notImportable('The PEM is damaged: part of it may be missing.');
  }
}

/** Every private key in the text. Certificates, public keys and curve parameters beside them are passed over. */
export async function readPem(text: string, password: PasswordSource): Promise<PrivateKey[]> {
  // A PEM taken from an environment file has its line breaks spelt out, and one from YAML is indented.
  const plain = text.replace(/(?:\\r)?\\n/g, '\n').replace(/^[ \t]+/gm, '');
  const keys: PrivateKey[] = [];
  for (const block of plain.matchAll(BLOCK)) keys.push(await readBlock(block, password));
  if (keys.length > 0) return keys;
  throw notImportable(
    text.includes('PRIVATE KEY')
      ? 'The PEM is cut off: its BEGIN or END line is missing.'
      : 'The PEM holds a public key or a certificate, but no private key.',
  );
}
