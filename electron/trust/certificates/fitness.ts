import { BitString } from 'asn1js';
import { BasicConstraints, ExtKeyUsage } from 'pkijs';
import type { FindingCode } from '@shared/findings';
import { expiredAt, notValidBefore } from '../checks/dates';
import { says, type Words } from '../words';
import { extensionOf, nameOf, type Certificate } from './certificate';

export interface CertFault {
  status: 'fail' | 'unknown';
  code: FindingCode;
  message: Words;
}

export const EXTENSIONS = {
  keyUsage: '2.5.29.15',
  alternativeNames: '2.5.29.17',
  basicConstraints: '2.5.29.19',
  nameConstraints: '2.5.29.30',
  crlDistributionPoints: '2.5.29.31',
  policies: '2.5.29.32',
  policyMappings: '2.5.29.33',
  policyConstraints: '2.5.29.36',
  purposes: '2.5.29.37',
  inhibitAnyPolicy: '2.5.29.54',
  authorityInformation: '1.3.6.1.5.5.7.1.1',
  qcStatements: '1.3.6.1.5.5.7.1.3',
};
const UNDERSTOOD = Object.values(EXTENSIONS);

export const OCSP_SIGNING = '1.3.6.1.5.5.7.3.9';
export const MDL_SIGNING = '1.0.18013.5.1.2';
// Any purpose, documents (RFC 9336), and the signers of mDLs, their JWS, other mdocs and the reference PID.
const SIGNING_PURPOSES = [
  '2.5.29.37.0',
  '1.3.6.1.5.5.7.3.36',
  MDL_SIGNING,
  '1.0.18013.5.1.3',
  '1.0.23220.4.1.2',
  '1.3.130.2.0.0.1.2',
];
// One authority may also certify verifiers (readers of mDLs and of other mdocs) and its own OCSP responders.
const NO_ISSUER_PURPOSES = ['1.0.18013.5.1.6', '1.0.23220.4.1.6', OCSP_SIGNING];

// The bits of the first byte of keyUsage. A seal often has nonRepudiation alone.
const USAGES = { signing: 0x80 | 0x40, certifying: 0x04, revoking: 0x02 };

export const aboutCertificate = (certificate: Certificate, predicate: Words): Words =>
  says`The certificate of ${nameOf(certificate)} ${predicate}.`;

export function invalid(certificate: Certificate, predicate: Words): CertFault {
  return { status: 'fail', code: 'CERTIFICATE_INVALID', message: aboutCertificate(certificate, predicate) };
}

export function unsupported(certificate: Certificate, name: string): CertFault {
  const message = aboutCertificate(certificate, says`is limited by the extension ${{ name }}, which is not supported`);
  return { status: 'unknown', code: 'FORMAT_UNSUPPORTED', message };
}

export function allows(certificate: Certificate, usage: keyof typeof USAGES): boolean {
  const extension = extensionOf(certificate, EXTENSIONS.keyUsage);
  if (!extension) return true;
  const bits: unknown = extension.parsedValue;
  return bits instanceof BitString && ((bits.valueBlock.valueHexView[0] ?? 0) & USAGES[usage]) !== 0;
}

export function purposesOf(certificate: Certificate): string[] {
  const purposes: unknown = extensionOf(certificate, EXTENSIONS.purposes)?.parsedValue;
  return purposes instanceof ExtKeyUsage ? purposes.keyPurposes : [];
}

export function dateFault(certificate: Certificate, time: number): CertFault | undefined {
  const { notBefore, notAfter } = certificate;
  if (time >= notBefore && time <= notAfter) return undefined;
  if (time < notBefore) return invalid(certificate, notValidBefore(notBefore));
  return { ...invalid(certificate, expiredAt(notAfter)), code: 'CERTIFICATE_EXPIRED' };
}

// The path library passes a critical extension that it does not know.
function extensionFault(certificate: Certificate): CertFault | undefined {
  const unknown = certificate.structure.extensions?.find(
    ({ critical, extnID }) => critical && !UNDERSTOOD.includes(extnID),
  );
  return unknown && unsupported(certificate, unknown.extnID);
}

function unfitToSign(certificate: Certificate): CertFault | undefined {
  if (certificate.subject === '') return { ...invalid(certificate, ''), message: 'The certificate names nobody.' };
  if (!allows(certificate, 'signing')) return invalid(certificate, 'is not for signing');
  const isFor = (purposes: string[]) => purposesOf(certificate).some((purpose) => purposes.includes(purpose));
  if (isFor(NO_ISSUER_PURPOSES) && !isFor(SIGNING_PURPOSES))
    return invalid(certificate, "is a verifier's or an OCSP responder's, and not for signing credentials");
  const isForOtherWork = extensionOf(certificate, EXTENSIONS.purposes)?.critical && !isFor(SIGNING_PURPOSES);
  return isForOtherWork ? unsupported(certificate, EXTENSIONS.purposes) : extensionFault(certificate);
}

/** What is wrong with the signer's own certificate, whoever vouches for it. */
export function signerFault(certificate: Certificate, time: number): CertFault | undefined {
  return dateFault(certificate, time) ?? unfitToSign(certificate);
}

/** `below` counts the authorities between it and the signer. The path library does not apply a path length. */
export function authorityFault(certificate: Certificate, below: number): CertFault | undefined {
  const constraints: unknown = extensionOf(certificate, EXTENSIONS.basicConstraints)?.parsedValue;
  const mayCertify =
    constraints instanceof BasicConstraints &&
    constraints.cA &&
    (typeof constraints.pathLenConstraint !== 'number' || constraints.pathLenConstraint >= below) &&
    allows(certificate, 'certifying');
  return mayCertify ? extensionFault(certificate) : invalid(certificate, 'may not certify others here');
}
