import { KeyObject, sign } from 'node:crypto';
import { SignedXml } from 'xml-crypto';
import { signJws } from '@trust/jws/sign';
import type { Certified } from './certificates';

const ETSI = 'http://uri.etsi.org';
const ECDSA = 'http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256';
const C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#';

interface Frame {
  sequence?: number;
  /** Null for a list that is closed. */
  nextUpdate?: string | null;
  operator?: string;
}

interface XmlOptions extends Frame {
  territory?: string;
  notices?: string[];
  /** Makes it a list of lists. The pointer with its own territory names its next signers. */
  pointers?: { territory: string; url?: string; signers: Certified[] }[];
  /** `history` is of statuses and their starts, the present one first. */
  services?: { anchor: Certified; type?: string; history?: [string, string][] }[];
}

const identity = ({ base64 }: Certified) =>
  `<ServiceDigitalIdentity><DigitalId><X509Certificate>${base64}</X509Certificate></DigitalId></ServiceDigitalIdentity>`;

function serviceXml({
  anchor,
  type = 'EAA/Q',
  history = [['granted', '2020-01-01']],
}: Required<XmlOptions>['services'][0]) {
  const [present, ...past] = history.map(
    ([status, since]) => `<ServiceTypeIdentifier>${ETSI}/TrstSvc/Svctype/${type}</ServiceTypeIdentifier>
      <ServiceStatus>${ETSI}/TrstSvc/TrustedList/Svcstatus/${status}</ServiceStatus>
      <StatusStartingTime>${since}T00:00:00Z</StatusStartingTime>`,
  );
  return `<TSPService><ServiceInformation>${present}${identity(anchor)}</ServiceInformation>
    <ServiceHistory>${past.map((entry) => `<ServiceHistoryInstance>${entry}</ServiceHistoryInstance>`).join('')}</ServiceHistory></TSPService>`;
}

/** A list of ETSI TS 119 612, with an enveloped signature. */
export function xmlList(signer: Certified, choices: XmlOptions = {}) {
  const { pointers, services = [], notices = [], sequence = 1, nextUpdate = '2039-01-01T00:00:00Z' } = choices;
  const { territory = pointers ? 'EU' : 'FI', operator = `Operator of ${territory}` } = choices;
  const pointing = (pointers ?? []).map(
    ({ territory, url = `https://${territory.toLowerCase()}.test/tl.xml`, signers }) =>
      `<OtherTSLPointer><ServiceDigitalIdentities>${signers.map(identity).join('')}</ServiceDigitalIdentities>
      <TSLLocation>${url}</TSLLocation><AdditionalInformation><OtherInformation>
      <SchemeTerritory>${territory}</SchemeTerritory></OtherInformation></AdditionalInformation></OtherTSLPointer>`,
  );
  const xml = `<TrustServiceStatusList xmlns="${ETSI}/02231/v2#" Id="list"><SchemeInformation>
    <TSLVersionIdentifier>6</TSLVersionIdentifier><TSLSequenceNumber>${sequence}</TSLSequenceNumber>
    <TSLType>${ETSI}/TrstSvc/TrustedList/TSLType/${pointers ? 'EUlistofthelists' : 'EUgeneric'}</TSLType>
    <SchemeOperatorName><Name xml:lang="en">${operator}</Name></SchemeOperatorName>
    <SchemeInformationURI>${notices.map((notice) => `<URI>${notice}</URI>`).join('')}</SchemeInformationURI>
    <SchemeTerritory>${territory}</SchemeTerritory><PointersToOtherTSL>${pointing.join('')}</PointersToOtherTSL>
    <ListIssueDateTime>2025-01-01T00:00:00Z</ListIssueDateTime>
    <NextUpdate>${nextUpdate ? `<dateTime>${nextUpdate}</dateTime>` : ''}</NextUpdate></SchemeInformation>
    <TrustServiceProviderList><TrustServiceProvider><TSPInformation><TSPName><Name xml:lang="en">Example Trust Oy</Name></TSPName>
    </TSPInformation><TSPServices>${services.map(serviceXml).join('')}</TSPServices></TrustServiceProvider>
    </TrustServiceProviderList><SignedProperties Id="properties"/></TrustServiceStatusList>`;

  const key = KeyObject.from(signer.keys.privateKey as any);
  const signed = new SignedXml({ privateKey: key, publicCert: signer.pem, canonicalizationAlgorithm: C14N });
  signed.signatureAlgorithm = ECDSA;
  signed.SignatureAlgorithms[ECDSA] = class {
    getAlgorithmName = () => ECDSA;
    getSignature = (data: string) =>
      sign('sha256', Buffer.from(data), { key, dsaEncoding: 'ieee-p1363' }).toString('base64');
  } as any;
  const digestAlgorithm = 'http://www.w3.org/2001/04/xmlenc#sha256';
  signed.addReference({
    xpath: '/*',
    digestAlgorithm,
    transforms: ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', C14N],
  });
  signed.addReference({
    xpath: "//*[@Id='properties']",
    digestAlgorithm,
    transforms: [C14N],
    type: `${ETSI}/01903#SignedProperties`,
  });
  signed.computeSignature(xml);
  return signed.getSignedXml();
}

interface LoteOptions extends Frame {
  type?: string;
  service?: string;
  status?: string;
  header?: object;
}

/** A list of trusted entities of ETSI TS 119 602: of PID providers, unless told otherwise. */
export function lote(signer: Certified, anchors: Certified[], choices: LoteOptions = {}) {
  const { type = 'EUPIDProvidersList', service = 'PID/Issuance', operator = 'Example Registry', status } = choices;
  const LoTE = {
    ListAndSchemeInformation: {
      LoTEVersionIdentifier: 1,
      LoTESequenceNumber: choices.sequence ?? 1,
      LoTEType: `${ETSI}/19602/LoTEType/${type}`,
      SchemeOperatorName: [{ lang: 'en', value: operator }],
      SchemeTerritory: 'EU',
      ListIssueDateTime: '2025-01-01T00:00:00Z',
      NextUpdate: choices.nextUpdate === undefined ? '2039-01-01T00:00:00Z' : choices.nextUpdate,
    },
    TrustedEntitiesList: anchors.map(({ base64 }) => ({
      TrustedEntityInformation: { TEName: [{ lang: 'en', value: 'Example Population Register' }] },
      TrustedEntityServices: [
        {
          ServiceInformation: {
            ServiceTypeIdentifier: `${ETSI}/19602/SvcType/${service}`,
            ServiceStatus: status && `${ETSI}/19602/PubEAAProvidersList/SvcStatus/${status}`,
            ServiceDigitalIdentity: { X509Certificates: [{ val: base64 }] },
          },
        },
      ],
    })),
  };
  return signJws(
    { ...signer.key, did: '', kid: '' },
    { LoTE },
    { kid: undefined, x5c: [signer.base64], ...choices.header },
  );
}
