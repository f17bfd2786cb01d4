import 'reflect-metadata';
import { Buffer } from 'node:buffer';
import { createPublicKey } from 'node:crypto';
import { BasicConstraintsExtension, KeyUsageFlags, KeyUsagesExtension, X509Certificate } from '@peculiar/x509';
import type { FindingCode } from '@shared/findings';
import { boundedCache } from '../cache';
import { publicJwkOf } from '../keys/jwk';
import type { PublicJwk } from '../records';
import { isoOf, secondsOf } from '../time';
import { quoted } from '../verify/findings';

export type Certificate = X509Certificate;

export interface PathFault {
  status: 'fail' | 'unknown';
  code: FindingCode;
  message: string;
}

const ORGANISATION_IDENTIFIER = '2.5.4.97';
// Basic constraints, key usage, alternative names, policies, extended key usage, and eIDAS's QC statements.
const UNDERSTOOD_EXTENSIONS = ['2.5.29.19', '2.5.29.15', '2.5.29.17', '2.5.29.32', '2.5.29.37', '1.3.6.1.5.5.7.1.3'];

const parsed = boundedCache<{ certificate?: Certificate }>({ entries: 512 });

/** From DER in base64. */
export function readCertificate(base64: unknown): Certificate | undefined {
  if (typeof base64 !== 'string') return undefined;
  return parsed.remember(base64, () => {
    try {
      const certificate = new X509Certificate(Buffer.from(base64, 'base64'));
      // The library parses on first use, and a fault must show here.
      void [
        certificate.subject,
        certificate.issuer,
        certificate.extensions,
        certificate.notAfter,
        certificate.publicKey,
        certificate.signatureAlgorithm,
      ];
      return { certificate };
    } catch {
      return {};
    }
  }).certificate;
}

/** Every certificate in a text. One that cannot be read is undefined. */
export function readPem(text: string): (Certificate | undefined)[] {
  return [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----/g)].map(([, body]) =>
    readCertificate(body),
  );
}

export function organisationOf(certificate: Certificate): string[] {
  return certificate.subjectName.getField(ORGANISATION_IDENTIFIER);
}

export function jwkOfCertificate({ publicKey }: Certificate): PublicJwk | undefined {
  try {
    return publicJwkOf(
      createPublicKey({ key: Buffer.from(publicKey.rawData), format: 'der', type: 'spki' }).export({ format: 'jwk' }),
    );
  } catch {
    return undefined;
  }
}

const invalid = (certificate: Certificate, predicate: string): PathFault => ({
  status: 'fail',
  code: 'CERTIFICATE_INVALID',
  message: `The certificate of ${quoted(certificate.subject)} ${predicate}.`,
});

function allows(certificate: Certificate, usages: number): boolean {
  const extension = certificate.getExtension(KeyUsagesExtension);
  return !extension || (extension.usages & usages) !== 0;
}

function faultOf(certificate: Certificate, time: number): PathFault | undefined {
  const [from, until] = [secondsOf(certificate.notBefore), secondsOf(certificate.notAfter)];
  if (time < from) return invalid(certificate, `is not valid before ${isoOf(from)}`);
  if (time > until) return invalid(certificate, `expired at ${isoOf(until)}`);
  const unknown = certificate.extensions.find(
    ({ critical, type }) => critical && !UNDERSTOOD_EXTENSIONS.includes(type),
  );
  return (
    unknown && {
      ...invalid(certificate, `has the critical extension ${unknown.type}, which is not supported`),
      status: 'unknown',
      code: 'FORMAT_UNSUPPORTED',
    }
  );
}

/** What is wrong with the signer's own certificate, whoever vouches for it. */
export function signerFault(certificate: Certificate, time: number): PathFault | undefined {
  const maySign = allows(certificate, KeyUsageFlags.digitalSignature | KeyUsageFlags.nonRepudiation);
  return maySign ? faultOf(certificate, time) : invalid(certificate, 'is not for signing');
}

async function hasSigned(issuer: Certificate, certificate: Certificate): Promise<boolean> {
  if (issuer.subject !== certificate.issuer || certificate.signatureAlgorithm.hash?.name === 'SHA-1') return false;
  return certificate.verify({ publicKey: issuer.publicKey, signatureOnly: true }).catch(() => false);
}

/** Follows `chain` (the signer first, each then certified by the next) to an anchor. Undefined if it gets there. */
export async function pathFault(
  chain: Certificate[],
  anchors: Certificate[],
  time: number,
): Promise<PathFault | undefined> {
  for (const [depth, certificate] of chain.entries()) {
    if (anchors.some((anchor) => anchor.equal(certificate))) return undefined;
    const issuerFault = (issuer: Certificate) => {
      const constraints = issuer.getExtension(BasicConstraintsExtension);
      const mayIssue =
        constraints?.ca && (constraints.pathLength ?? Infinity) >= depth && allows(issuer, KeyUsageFlags.keyCertSign);
      return mayIssue ? faultOf(issuer, time) : invalid(issuer, 'may not certify others here');
    };
    const faults: (PathFault | undefined)[] = [];
    for (const anchor of anchors) if (await hasSigned(anchor, certificate)) faults.push(issuerFault(anchor));
    if (faults.length > 0) return faults.includes(undefined) ? undefined : faults[0];

    const next = chain[depth + 1];
    if (!next) break;
    const fault = (await hasSigned(next, certificate))
      ? issuerFault(next)
      : invalid(certificate, 'was not signed by the next one');
    if (fault) return fault;
  }
  return {
    status: 'fail',
    code: 'CERTIFICATE_UNTRUSTED',
    message: "The signer's certificate does not lead to a trust anchor of the policy.",
  };
}
