import type { Buffer } from 'node:buffer';
import type { Anchor } from '@shared/api/policies';
import { TrustdeskError } from '@shared/errors/index';
import { pemOf, readCertificate, readPem, type Certificate } from '@trust/certificates/certificate';
import { decodeText } from '../files/user-files';

function describe(certificates: (Certificate | undefined)[], what: string): Anchor[] {
  if (certificates.length === 0 || certificates.includes(undefined)) {
    throw new TrustdeskError('INVALID_INPUT', `${what} holds no certificate, or one that cannot be read.`, {
      remedy: 'Give the certificate of a certification authority, in PEM or DER.',
    });
  }
  return (certificates as Certificate[]).map((certificate) => ({
    pem: pemOf(certificate),
    subject: certificate.subject,
    validUntil: new Date(certificate.notAfter * 1000).toISOString(),
    fingerprint: certificate.fingerprint,
  }));
}

/** Only certificates come out, so a private key that was pasted along with one is never kept. */
export function anchorsInPems(pems: readonly string[]): Anchor[] {
  const anchors = pems.flatMap((pem, index) => describe(readPem(pem), `Trust anchor ${index + 1}`));
  return [...new Map(anchors.map((anchor) => [anchor.fingerprint, anchor])).values()];
}

export function anchorsInFile(bytes: Buffer, name: string): Anchor[] {
  const inPem = readPem(decodeText(bytes));
  return describe(inPem.length > 0 ? inPem : [readCertificate(bytes.toString('base64'))], name);
}
