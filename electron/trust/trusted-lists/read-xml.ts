import type { Certificate } from '../certificates/certificate';
import { notAList, sequenceOf, timeOf, type ListContent, type Pointer, type ReadList } from './list';
import { listedServices, type StatedEntry, type StatedService } from './services';
import { allAt, parseXml, textAt, textsAt } from './xml';
import { checkXmlSignature } from './xml-signature';

const NAMESPACE = 'http://uri.etsi.org/02231/v2#';
const VERSIONS = ['3', '4', '5', '6'];
const UNDERSTOOD_EXTENSIONS = [
  'AdditionalServiceInformation',
  'Qualifications',
  'TakenOverBy',
  'ExpiredCertsRevocationInfo',
];

const isListOfLists = (type = '') => /listofthelists$/i.test(type);

/** A trusted list of ETSI TS 119 612. `known` are certificates that may have signed it. */
export function readXmlList(text: string, known: Certificate[]): ReadList {
  const root = parseXml(text);
  if (root.localName !== 'TrustServiceStatusList' || root.namespaceURI !== NAMESPACE)
    throw notAList('is XML, and not a trusted list of ETSI TS 119 612');
  const { signed, ...signature } = checkXmlSignature(text, root, known);
  return { ...contentOf(signed === undefined ? root : parseXml(signed)), ...signature };
}

/** In English, where there is that. */
function nameAt(from: Element | undefined, path: string): string {
  const names = allAt(from, `${path}/Name`);
  return (names.find((name) => name.getAttribute('xml:lang') === 'en') ?? names[0])?.textContent?.trim() ?? '';
}

function contentOf(root: Element): ListContent {
  const [scheme] = allAt(root, 'SchemeInformation');
  if (!VERSIONS.includes(textAt(scheme, 'TSLVersionIdentifier') ?? ''))
    throw notAList('is of a version that is not supported');
  const type = textAt(scheme, 'TSLType') ?? '';
  const territory = textAt(scheme, 'SchemeTerritory') ?? '';
  const nextUpdate = textAt(scheme, 'NextUpdate/dateTime');
  const stated = allAt(root, 'TrustServiceProviderList/TrustServiceProvider').flatMap(servicesOf);
  // A national list points back at the list of lists, and may not say who signs it.
  const pointers = isListOfLists(type) ? allAt(scheme, 'PointersToOtherTSL/OtherTSLPointer').flatMap(pointerOf) : [];
  return {
    header: {
      format: 'xml',
      type,
      territory,
      operator: nameAt(scheme, 'SchemeOperatorName'),
      sequence: sequenceOf(textAt(scheme, 'TSLSequenceNumber')),
      issuedAt: timeOf(textAt(scheme, 'ListIssueDateTime'), 'ListIssueDateTime'),
      nextUpdate: nextUpdate === undefined ? undefined : timeOf(nextUpdate, 'NextUpdate'),
      services: stated.length,
    },
    services: stated.flatMap((service) => listedServices(service)),
    pointers: pointers.filter((pointer) => pointer.territory !== territory),
    nextSigners: pointers.filter((pointer) => pointer.territory === territory).flatMap(({ signers }) => signers),
    notices: textsAt(scheme, 'SchemeInformationURI/URI'),
  };
}

/** None for a pointer to a PDF. */
function pointerOf(pointer: Element): Pointer[] {
  const about = (name: string) => textAt(pointer, `AdditionalInformation/OtherInformation/${name}`);
  const [territory, url] = [about('SchemeTerritory'), textAt(pointer, 'TSLLocation')];
  const signers = textsAt(pointer, 'ServiceDigitalIdentities/ServiceDigitalIdentity/DigitalId/X509Certificate');
  return territory && url && about('MimeType') !== 'application/pdf' ? [{ territory, url, signers }] : [];
}

function servicesOf(provider: Element): StatedService[] {
  const entity = nameAt(provider, 'TSPInformation/TSPName');
  return allAt(provider, 'TSPServices/TSPService').flatMap((service) =>
    allAt(service, 'ServiceInformation').map((present) => ({
      entity,
      certificates: textsAt(present, 'ServiceDigitalIdentity/DigitalId/X509Certificate'),
      // An earlier entry may name the key by its identifier alone, so the present certificates stand for all.
      entries: [entryOf(present), ...allAt(service, 'ServiceHistory/ServiceHistoryInstance').map(entryOf)],
    })),
  );
}

function entryOf(entry: Element): StatedEntry {
  const extensions = allAt(entry, 'ServiceInformationExtensions/Extension');
  const uses = extensions
    .flatMap((extension) => textsAt(extension, 'AdditionalServiceInformation/URI'))
    .filter((uri) => /\/(ForeSignatures|ForeSeals|ForWebSiteAuthentication)$/.test(uri));
  const isUnknown = (extension: Element) =>
    /^(true|1)$/.test(extension.getAttribute('Critical') ?? '') &&
    !UNDERSTOOD_EXTENSIONS.some((name) => allAt(extension, name).length > 0);
  return {
    type: textAt(entry, 'ServiceTypeIdentifier'),
    status: textAt(entry, 'ServiceStatus') ?? '',
    since: textAt(entry, 'StatusStartingTime'),
    isUnfit: extensions.some(isUnknown) || (uses.length > 0 && uses.every((uri) => uri.endsWith('Authentication'))),
  };
}
