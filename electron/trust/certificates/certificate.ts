import { Buffer } from 'node:buffer';
import { X509Certificate, type KeyObject } from 'node:crypto';
import { Certificate as Structure, type Extension } from 'pkijs';
import { orNothing } from '@shared/errors';
import { boundedCache } from '../cache';
import { perVerifier, type CheckContext } from '../checks/context';
import { publicJwkOf } from '../keys/jwk';
import type { PublicJwk } from '../records';
import { sha256 } from '../sha256';
import { secondsOf } from '../time';
import { says, type Words } from '../words';

export interface Certificate {
  der: Buffer;
  /** SHA-256 of the certificate, in hex. */
  fingerprint: string;
  /** Such as `C=FI, CN=Example`. */
  subject: string;
  issuer: string;
  /** In seconds. */
  notBefore: number;
  notAfter: number;
  x509: X509Certificate;
  structure: Structure;
}

const ATTRIBUTES = { commonName: '2.5.4.3', country: '2.5.4.6', organisationIdentifier: '2.5.4.97' };

const inOneLine = (name: string | undefined) => name?.replaceAll('\n', ', ') ?? '';

/** From DER in base64. */
export function readCertificate(base64: unknown): Certificate | undefined {
  if (typeof base64 !== 'string') return undefined;
  return orNothing(() => {
    const x509 = new X509Certificate(Buffer.from(base64, 'base64'));
    const der = x509.raw;
    const structure = Structure.fromBER(new Uint8Array(der));
    return {
      der,
      fingerprint: sha256(der),
      subject: inOneLine(x509.subject),
      issuer: inOneLine(x509.issuer),
      notBefore: secondsOf(structure.notBefore.value),
      notAfter: secondsOf(structure.notAfter.value),
      x509,
      structure,
    };
  });
}

const parsed = perVerifier(() => boundedCache<{ certificate?: Certificate }>({ entries: 512 }));

/** For one that many tokens bring: parsing a certificate costs more than ten signatures. */
export function knownCertificate(context: CheckContext, base64: string): Certificate | undefined {
  return parsed(context).remember(base64, () => ({ certificate: readCertificate(base64) })).certificate;
}

/** Every certificate in a text. One that cannot be read is undefined. */
export function readPem(text: string): (Certificate | undefined)[] {
  return [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g)].map(([, body]) =>
    readCertificate(body),
  );
}

export function pemOf({ x509 }: Certificate): string {
  return x509.toString().trimEnd();
}

/** Names are compared without regard to case or spacing (RFC 5280, 7.1). */
export function comparableName(name: string): string {
  return name.toLowerCase().replace(/\s+/g, ' ');
}

export function attributesOf(
  { structure }: Certificate,
  attribute: keyof typeof ATTRIBUTES,
  name: 'subject' | 'issuer' = 'subject',
): string[] {
  return structure[name].typesAndValues
    .filter(({ type }) => type === ATTRIBUTES[attribute])
    .map(({ value }) => value.valueBlock.value);
}

/** Short, and fit for a message. */
export function nameOf(certificate: Certificate): Words {
  const [common] = attributesOf(certificate, 'commonName');
  return says`${{ certificate: common ? `CN=${common}` : certificate.subject }}`;
}

export function extensionOf({ structure }: Certificate, id: string): Extension | undefined {
  return structure.extensions?.find(({ extnID }) => extnID === id);
}

/** Undefined if this runtime lacks its kind of key. */
export function keyOf({ x509 }: Certificate): KeyObject | undefined {
  return orNothing(() => x509.publicKey);
}

export function jwkOfCertificate(certificate: Certificate): PublicJwk | undefined {
  return orNothing(() => publicJwkOf(keyOf(certificate)?.export({ format: 'jwk' })));
}
