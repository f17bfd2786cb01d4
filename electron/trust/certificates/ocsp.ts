import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { Constructed, Enumerated, GeneralizedTime, Null, OctetString, Primitive } from 'asn1js';
import {
  AlgorithmIdentifier,
  BasicOCSPResponse,
  CertID,
  InfoAccess,
  OCSPRequest,
  OCSPResponse,
  Request,
  TBSRequest,
} from 'pkijs';
import { secondsOf } from '../time';
import { extensionOf, readCertificate, type Certificate } from './certificate';
import { serialOf } from './crl';
import { dateFault, EXTENSIONS, OCSP_SIGNING, purposesOf } from './fitness';
import type { Revocation, RevocationSource, CertStatus } from './revocation-source';
import { hasCertified, HASHES, hasSigned } from './signatures';

const OCSP = '1.3.6.1.5.5.7.48.1';
// It only names the issuer here, and is the one hash that every responder knows (RFC 5019, 2.1.1).
const SHA_1 = '1.3.14.3.2.26';
const STATUS_TAGS = { good: 0, revoked: 1 };

/** The hashes of the issuer's name and of its key's bits (RFC 6960, 4.1.1). */
function issuerHashes(certificate: Certificate, issuer: Certificate, hash: string): Buffer[] {
  const name = new Uint8Array(certificate.structure.issuer.valueBeforeDecode);
  const key = issuer.structure.subjectPublicKeyInfo.subjectPublicKey.valueBlock.valueHexView;
  return [name, key].map((bytes) => createHash(hash).update(bytes).digest());
}

function questionOf(certificate: Certificate, issuer: Certificate): string {
  const [issuerNameHash, issuerKeyHash] = issuerHashes(certificate, issuer, 'sha1').map(
    (hash) => new OctetString({ valueHex: new Uint8Array(hash) }),
  );
  const reqCert = new CertID({
    hashAlgorithm: new AlgorithmIdentifier({ algorithmId: SHA_1, algorithmParams: new Null() }),
    issuerNameHash,
    issuerKeyHash,
    serialNumber: certificate.structure.serialNumber,
  });
  const request = new OCSPRequest({ tbsRequest: new TBSRequest({ requestList: [new Request({ reqCert })] }) });
  return Buffer.from(request.toSchema(true).toBER()).toString('base64');
}

function isAbout(id: CertID, certificate: Certificate, issuer: Certificate): boolean {
  const { algorithmId } = id.hashAlgorithm;
  const hash = algorithmId === SHA_1 ? 'sha1' : HASHES.get(algorithmId);
  if (!hash || serialOf(id.serialNumber) !== serialOf(certificate.structure.serialNumber)) return false;
  const [name, key] = issuerHashes(certificate, issuer, hash);
  return Boolean(
    name?.equals(id.issuerNameHash.valueBlock.valueHexView) && key?.equals(id.issuerKeyHash.valueBlock.valueHexView),
  );
}

/** The issuer signs, or a responder that it certified for this (RFC 6960, 4.2.2.2). */
function isAuthorised(answer: BasicOCSPResponse, issuer: Certificate): boolean {
  const { tbsResponseData, signatureAlgorithm, signature, certs = [] } = answer;
  const delegates = certs
    .slice(0, 10)
    .map((one) => readCertificate(Buffer.from(one.toSchema().toBER()).toString('base64')))
    .filter((one) => one !== undefined)
    .filter((one) => purposesOf(one).includes(OCSP_SIGNING) && hasCertified(issuer, one))
    .filter((one) => !dateFault(one, secondsOf(tbsResponseData.producedAt)));
  return [issuer, ...delegates].some((one) => hasSigned(one, tbsResponseData.tbsView, signatureAlgorithm, signature));
}

function revocationIn({ valueBlock: { value } }: Constructed): Revocation {
  const [time, tagged] = value;
  const reason = tagged instanceof Constructed ? tagged.valueBlock.value[0] : undefined;
  return {
    since: time instanceof GeneralizedTime ? secondsOf(time.toDate()) : 0,
    reason: reason instanceof Enumerated ? reason.valueBlock.valueDec : undefined,
  };
}

function readAnswer(bytes: Buffer, certificate: Certificate, issuer: Certificate): CertStatus | string {
  const { responseStatus, responseBytes } = OCSPResponse.fromBER(new Uint8Array(bytes));
  if (responseStatus.valueBlock.valueDec !== 0 || !responseBytes) return 'declined to answer';
  const answer = BasicOCSPResponse.fromBER(new Uint8Array(responseBytes.response.valueBlock.valueHexView));
  if (!isAuthorised(answer, issuer)) return "gave an answer that is not signed for the certificate's issuer";
  const single = answer.tbsResponseData.responses.find(({ certID }) => isAbout(certID, certificate, issuer));
  const status: unknown = single?.certStatus;
  const isGood = status instanceof Primitive && status.idBlock.tagNumber === STATUS_TAGS.good;
  const isRevoked = status instanceof Constructed && status.idBlock.tagNumber === STATUS_TAGS.revoked;
  if (!single || !(isGood || isRevoked)) return 'does not know this certificate';
  return {
    thisUpdate: secondsOf(single.thisUpdate),
    nextUpdate: single.nextUpdate && secondsOf(single.nextUpdate),
    revocation: isRevoked ? revocationIn(status) : undefined,
  };
}

export function ocspSources(certificate: Certificate, issuer: Certificate): RevocationSource[] {
  const access: unknown = extensionOf(certificate, EXTENSIONS.authorityInformation)?.parsedValue;
  if (!(access instanceof InfoAccess)) return [];
  return access.accessDescriptions
    .filter(({ accessMethod, accessLocation }) => accessMethod === OCSP && typeof accessLocation.value === 'string')
    .map(({ accessLocation }) => ({
      what: 'OCSP responder',
      request: {
        url: String(accessLocation.value),
        accept: 'application/ocsp-response',
        bytes: { type: 'application/ocsp-request', base64: questionOf(certificate, issuer) },
      },
      read: ({ body }) => readAnswer(Buffer.from(body, 'base64'), certificate, issuer),
    }));
}
