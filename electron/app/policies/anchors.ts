import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { Anchor } from '@shared/api/policies';
import { TrustdeskError } from '@shared/errors/index';
import { readCertificate, readPem, type Certificate } from '@trust/signers/certificates';
import { decodeText } from '../files/user-files';

function describe(certificates: (Certificate | undefined)[], what: string): Anchor[] {
  if (certificates.length === 0 || certificates.includes(undefined)) {
    throw new TrustdeskError('INVALID_INPUT', `${what} holds no certificate, or one that cannot be read.`, {
      remedy: 'Give the certificate of a certification authority, in PEM or DER.',
    });
  }
  return (certificates as Certificate[]).map((certificate) => ({
    pem: certificate.toString('pem'),
    subject: certificate.subject,
    validUntil: certificate.notAfter.toISOString(),
    fingerprint: createHash('sha256').update(Buffer.from(certificate.rawData)).digest('hex'),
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
