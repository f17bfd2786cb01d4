import 'reflect-metadata';
import { Buffer } from 'node:buffer';
import { createPublicKey, X509Certificate as NodeCertificate } from 'node:crypto';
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
// Basic constraints, key usage, alternative names, policies, and eIDAS's QC statements.
const UNDERSTOOD_EXTENSIONS = ['2.5.29.19', '2.5.29.15', '2.5.29.17', '2.5.29.32', '1.3.6.1.5.5.7.1.3'];
// Authorities often leave this one uncritical, for the sake of old software. It binds all the same.
const NAME_CONSTRAINTS = '2.5.29.30';
const SOUND_SIGNATURES = /^(SHA-(256|384|512)|Ed25519|EdDSA)$/;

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
    ({ critical, type }) => (critical || type === NAME_CONSTRAINTS) && !UNDERSTOOD_EXTENSIONS.includes(type),
  );
  return (
    unknown && {
      ...invalid(certificate, `is limited by the extension ${unknown.type}, which is not supported`),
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

/** Undefined if that cannot be told: the hash is weak, or this runtime lacks the issuer's kind of key. */
function hasSigned(issuer: Certificate, certificate: Certificate): boolean | undefined {
  if (issuer.subject !== certificate.issuer) return false;
  const { name, hash } = certificate.signatureAlgorithm;
  if (!SOUND_SIGNATURES.test(hash?.name ?? name)) return undefined;
  try {
    const key = createPublicKey({ key: Buffer.from(issuer.publicKey.rawData), format: 'der', type: 'spki' });
    return new NodeCertificate(Buffer.from(certificate.rawData)).verify(key);
  } catch {
    return undefined;
  }
}

const uncheckable = (certificate: Certificate): PathFault => ({
  ...invalid(certificate, 'is signed in a way that is weak, or not supported'),
  status: 'unknown',
  code: 'ALGORITHM_UNSUPPORTED',
});

/** Follows `chain` (the signer first, each then certified by the next) to an anchor. Undefined if it gets there. */
export function pathFault(chain: Certificate[], anchors: Certificate[], time: number): PathFault | undefined {
  for (const [depth, certificate] of chain.entries()) {
    if (anchors.some((anchor) => anchor.equal(certificate))) return undefined;
    const issuerFault = (issuer: Certificate) => {
      const constraints = issuer.getExtension(BasicConstraintsExtension);
      const mayIssue =
        constraints?.ca && (constraints.pathLength ?? Infinity) >= depth && allows(issuer, KeyUsageFlags.keyCertSign);
      return mayIssue ? faultOf(issuer, time) : invalid(issuer, 'may not certify others here');
    };
    const signed = anchors.map((anchor) => hasSigned(anchor, certificate));
    const faults = anchors.filter((_anchor, index) => signed[index]).map(issuerFault);
    if (faults.length > 0) return faults.includes(undefined) ? undefined : faults[0];
    if (signed.includes(undefined)) return uncheckable(certificate);

    const next = chain[depth + 1];
    if (!next) break;
    const isSigned = hasSigned(next, certificate);
    if (isSigned === undefined) return uncheckable(certificate);
    const fault = isSigned ? issuerFault(next) : invalid(certificate, 'was not signed by the next one');
    if (fault) return fault;
  }
  return {
    status: 'fail',
    code: 'CERTIFICATE_UNTRUSTED',
    message: "The signer's certificate does not lead to a trust anchor of the policy.",
  };
}
