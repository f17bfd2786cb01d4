import { Buffer } from 'node:buffer';
import { Enumerated, fromBER, GeneralizedTime, type Integer } from 'asn1js';
import { CertificateRevocationList, CRLDistributionPoints, IssuingDistributionPoint, type Extension } from 'pkijs';
import { readOnce } from '../checks/context';
import { secondsOf } from '../time';
import { extensionOf, type Certificate } from './certificate';
import { allows, EXTENSIONS } from './fitness';
import type { Revocation, RevocationSource, CertStatus } from './revocation-source';
import { hasSigned } from './signatures';

const ISSUING_DISTRIBUTION_POINT = '2.5.29.28';
const REASON = '2.5.29.21';
const INVALIDITY_DATE = '2.5.29.24';
const URI = 6;
// Enough for some 100,000 entries.
const MOST_NODES = 1_000_000;

interface Crl extends Omit<CertStatus, 'revocation'> {
  scope?: IssuingDistributionPoint;
  revoked: Map<bigint, Revocation>;
}

/** Serial numbers are compared as integers, whatever their padding. */
export function serialOf({ valueBlock }: Integer): bigint {
  return BigInt(`0x0${Buffer.from(valueBlock.valueHexView).toString('hex')}`);
}

const valueOf = (extensions: Extension[], id: string): unknown =>
  extensions.find(({ extnID }) => extnID === id)?.parsedValue;

function addressesIn(name: IssuingDistributionPoint['distributionPoint']): string[] {
  return Array.isArray(name) ? name.filter(({ type }) => type === URI).map(({ value }) => String(value)) : [];
}

/** RFC 5280, 6.3.3. A delta CRL and an indirect one are marked by critical extensions, and so are refused. */
function readCrl(bytes: Buffer, issuer: Certificate): Crl | string {
  const crl = new CertificateRevocationList({
    schema: fromBER(new Uint8Array(bytes), { maxNodes: MOST_NODES }).result,
  });
  const isIssuers =
    crl.issuer.isEqual(issuer.structure.subject) &&
    allows(issuer, 'revoking') &&
    hasSigned(issuer, crl.tbsView, crl.signatureAlgorithm, crl.signatureValue);
  if (!isIssuers) return "is not signed by the certificate's issuer";
  const extensions = crl.crlExtensions?.extensions ?? [];
  const scope = valueOf(extensions, ISSUING_DISTRIBUTION_POINT);
  const isUnknown = ({ critical, extnID }: Extension) =>
    critical &&
    extnID !== REASON &&
    !(extnID === ISSUING_DISTRIBUTION_POINT && scope instanceof IssuingDistributionPoint);
  let hasUnknown = extensions.some(isUnknown);

  const revoked = new Map<bigint, Revocation>();
  for (const { userCertificate, revocationDate, crlEntryExtensions } of crl.revokedCertificates ?? []) {
    const own = crlEntryExtensions?.extensions ?? [];
    hasUnknown ||= own.some(isUnknown);
    const [reason, invalidSince] = [valueOf(own, REASON), valueOf(own, INVALIDITY_DATE)];
    const dates = [revocationDate.value, ...(invalidSince instanceof GeneralizedTime ? [invalidSince.toDate()] : [])];
    revoked.set(serialOf(userCertificate), {
      since: Math.min(...dates.map(secondsOf)),
      reason: reason instanceof Enumerated ? reason.valueBlock.valueDec : undefined,
    });
  }
  if (hasUnknown) return 'is of a kind that is not supported';
  return {
    thisUpdate: secondsOf(crl.thisUpdate.value),
    nextUpdate: crl.nextUpdate && secondsOf(crl.nextUpdate.value),
    scope: scope instanceof IssuingDistributionPoint ? scope : undefined,
    revoked,
  };
}

function covers(scope: IssuingDistributionPoint, certificate: Certificate, addresses: string[]): boolean {
  const isOtherKind = certificate.x509.ca ? scope.onlyContainsUserCerts : scope.onlyContainsCACerts;
  if (isOtherKind || scope.onlyContainsAttributeCerts || scope.onlySomeReasons !== undefined) return false;
  return !scope.distributionPoint || addressesIn(scope.distributionPoint).some((url) => addresses.includes(url));
}

// A CRL may be large, and serves every certificate of its issuer.
const readingsOf = (_answer: object) => new Map<string, Crl | string>();

export function crlSources(certificate: Certificate, issuer: Certificate): RevocationSource[] {
  const points: unknown = extensionOf(certificate, EXTENSIONS.crlDistributionPoints)?.parsedValue;
  if (!(points instanceof CRLDistributionPoints)) return [];
  const addresses = points.distributionPoints.flatMap(({ distributionPoint }) => addressesIn(distributionPoint));
  return addresses.map((url) => ({
    what: 'revocation list',
    request: { url, accept: 'application/pkix-crl, */*' },
    read(answer, context) {
      const byIssuer = readOnce(context, readingsOf, answer);
      const crl = byIssuer.get(issuer.fingerprint) ?? readCrl(derOf(Buffer.from(answer.body, 'base64')), issuer);
      byIssuer.set(issuer.fingerprint, crl);
      if (typeof crl === 'string') return crl;
      const { scope, revoked, ...dates } = crl;
      if (scope && !covers(scope, certificate, addresses)) return 'does not cover this certificate';
      return { ...dates, revocation: revoked.get(serialOf(certificate.structure.serialNumber)) };
    },
  }));
}

/** Some authorities serve PEM, the EU's reference issuer among them. */
function derOf(bytes: Buffer): Buffer {
  const pem = bytes[0] !== 0x30 && /-----BEGIN X509 CRL-----([^-]*)-----END/.exec(bytes.toString('latin1'))?.[1];
  return pem ? Buffer.from(pem, 'base64') : bytes;
}
