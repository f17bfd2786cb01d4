import { Buffer } from 'node:buffer';
import type { Certificate } from '../../certificates/certificate';
import { CHAIN_FIELD, checkCertifiedProof, readChain } from '../../certificates/certified-signer';
import { invalid } from '../../certificates/fitness';
import { MDL_TYPE } from '../../certificates/kinds';
import type { CheckContext } from '../../checks/context';
import { readTextDate, validityOf, type DatedField } from '../../checks/dates';
import { Findings, overLimit, says } from '../../checks/findings';
import { listOf } from '../../json';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { checkCritical } from '../../signers/jws-proof';
import { responseOf } from '../response';
import { decodeCbor, jsonOf, type CborMap } from '../cbor';
import { toleranceFor } from '../claims';
import { proofOfSign1, readSign1 } from '../cose';
import { IDENTIFIER_LIST_ENTRY, TOKEN_LIST_ENTRY } from '../credential';
import type { Opened, OpenedCredential } from '../opened';
import { jwkOfCoseKey } from './device-key';
import { checkDeviceProof, readDeviceSigned } from './device-proof';
import { checkLicenceSigner } from './driving-licence';
import { readElements } from './elements';
import { asReceivedIn, embeddedMap, malformed, mapOf, type AsReceived } from './structure';

/** A DeviceResponse, a Document or an IssuerSigned of ISO 18013-5, which is what the clauses in this folder cite. */
export function openMdoc(value: CborMap, bytes: Uint8Array, context?: CheckContext): Opened {
  const asReceived = asReceivedIn(bytes);
  if (value.has('issuerAuth')) return openDocument(new Map([['issuerSigned', value]]), asReceived, context);
  const documents = value.has('issuerSigned') ? [value] : listOf(value.get('documents'));
  const most = LIMITS.credentialsPerPresentation;
  if (documents.length > most) throw overLimit('The response has', most, 'mdocs');
  const opened = documents.map((document) => openDocument(mapOf(document, 'document'), asReceived, context));
  return opened.length === 1 && opened[0] ? opened[0] : responseOf(opened);
}

function openDocument(document: CborMap, asReceived: AsReceived, context?: CheckContext): OpenedCredential {
  const issuerSigned = mapOf(document.get('issuerSigned'), 'issuerSigned');
  const issuerAuth = readSign1(issuerSigned.get('issuerAuth'));
  if (!issuerAuth.payload) throw malformed('lacks what its issuer signed');
  const mso = embeddedMap(decodeCbor(issuerAuth.payload), 'mobile security object');
  const docType = mso.get('docType');
  if (typeof docType !== 'string') throw malformed('names no docType');

  const read = new Findings();
  const { header } = issuerAuth;
  checkFrame(read, document, mso);
  read.adopt(checkCritical(header));
  const { claims, disclosures } = readElements(read, issuerSigned.get('nameSpaces'), mso, asReceived);
  const { signed, validFrom, validUntil } = readValidity(read, mapOf(mso.get('validityInfo'), 'validityInfo'));
  const [signer] = (context && readChain(context, header.x5c)) ?? [];
  if (signer && signed) checkSigningTime(read, signer, signed);
  if (signer && docType === MDL_TYPE) checkLicenceSigner(read, signer, claims);

  const keyInfo = mapOf(mso.get('deviceKeyInfo'), 'deviceKeyInfo');
  const device = {
    docType,
    key: jwkOfCoseKey(mapOf(keyInfo.get('deviceKey'), 'deviceKey')),
    keyAuthorizations: keyInfo.get('keyAuthorizations'),
    signed: document.has('deviceSigned') ? readDeviceSigned(document.get('deviceSigned'), asReceived) : undefined,
  };
  const payload = {
    docType,
    nameSpaces: claims,
    validityInfo: jsonOf(mso.get('validityInfo')),
    deviceKey: device.key,
    ...(mso.has('status') && { status: jsonOf(mso.get('status')) }),
  };
  const types = [docType];
  return {
    kind: 'credential',
    format: 'mso_mdoc',
    content: { header, payload },
    signedBytes: issuerAuth.payload ?? undefined,
    read,
    disclosures,
    credential: {
      issuer: signer?.subject,
      certificates: listOf(header.x5c),
      types,
      holders: [],
      subjects: [claims],
      issuedAt: signed?.seconds,
      validity: validityOf([validFrom], [validUntil], toleranceFor(signer?.subject)),
      schemas: [],
      statuses: statusesIn(mso.get('status')),
      cited: [],
      grants: [],
      confirmation: device.key ? { jwk: device.key } : {},
      document: payload,
      isPartial: disclosures.withheld.length > 0,
      prefix: '',
    },
    checkProof: (checking) => checkCertifiedProof(checking, proofOfSign1(issuerAuth), { types }),
    checkPossession: (checking, presenter) => checkDeviceProof(checking, device, presenter !== undefined),
  };
}

function checkFrame(read: Findings, document: CborMap, mso: CborMap): void {
  const [stated, signed, version] = [document.get('docType'), mso.get('docType'), mso.get('version')].map(jsonOf);
  if (document.has('docType') && stated !== signed) {
    const message = says`The document calls itself ${{ found: stated }}, and its issuer signed ${{ expected: signed }}.`;
    read.fail('claims', 'CLAIM_UNSIGNED', message, 'docType');
  }
  if (typeof version !== 'string' || !version.startsWith('1.')) {
    const message = says`The mdoc has the version ${{ found: version }}, which is not supported.`;
    read.unknown('format', 'FORMAT_UNSUPPORTED', message);
  }
}

function readValidity(read: Findings, info: CborMap) {
  const [signed, validFrom, validUntil] = ['signed', 'validFrom', 'validUntil'].map((name) => {
    const [value, field] = [jsonOf(info.get(name)), `validityInfo.${name}`];
    if (!value) read.fail('claims', 'CLAIM_MISSING', `The mdoc has no ${field}.`, field);
    return readTextDate(read, value, field);
  });
  return { signed, validFrom, validUntil };
}

/** 9.3.1. Issuers round the time down, at most to the day, so that it does not single out the holder (9.1.2.4). */
function checkSigningTime(read: Findings, signer: Certificate, { seconds }: DatedField): void {
  const firstDay = signer.notBefore - (signer.notBefore % (24 * 3600));
  if (seconds >= firstDay && seconds <= signer.notAfter) return;
  const { message } = invalid(
    signer,
    says`was not valid at ${{ issuedAt: seconds }}, when the mdoc says that it was signed`,
  );
  read.fail('key', 'CERTIFICATE_INVALID', message, CHAIN_FIELD);
}

/** A kind of status that is not known is listed under its own name, so that it is reported and not passed over. */
function statusesIn(status: unknown): JsonObject[] {
  if (status === undefined) return [];
  return [...mapOf(status, 'status')].map(([kind, entry]) => {
    const [uri, idx, id] = ['uri', 'idx', 'id'].map((name): unknown =>
      entry instanceof Map ? entry.get(name) : undefined,
    );
    if (kind === 'status_list') return { type: TOKEN_LIST_ENTRY, uri: jsonOf(uri), idx: jsonOf(idx) };
    if (kind !== 'identifier_list') return { type: `mdoc ${String(jsonOf(kind))}` };
    const hex = id instanceof Uint8Array ? Buffer.from(id).toString('hex') : undefined;
    return { type: IDENTIFIER_LIST_ENTRY, uri: jsonOf(uri), id: hex };
  });
}
