import { bytesOfHex } from '@trust/records';
import { sha256 } from '@trust/sha256';
import { coreAttributeId } from '../../attribute-ids';
import { ISSUER_TYPES } from '../../replies';
import { POLICY_CHECK_ERRORS, type Arguments, type Contract, type ContractMethod, type IsVisible } from '../contract';

const bytesOf = ({ attributeData }: Arguments): Buffer => bytesOfHex(String(attributeData));

function holdsData(idOf: (args: Arguments) => string): IsVisible {
  return async (args, reader) =>
    (await reader.attribute(String(args.did), idOf(args)))?.body === bytesOf(args).toString('utf8');
}

function holdsProxy(idOf: (args: Arguments) => string): IsVisible {
  return async (args, reader) =>
    JSON.stringify(await reader.proxy(String(args.did), idOf(args))) ===
    JSON.stringify(JSON.parse(String(args.proxyData)));
}

const OLDER_NAMES = { revisionId: 'attributeId', attributeIdTao: 'taoAttributeId' };

const METADATA =
  'setAttributeMetadata(string did, bytes32 revisionId, uint8 issuerType, string taoDid, bytes32 attributeIdTao)';

/** `idsOf` gives the ids under which the attribute may be stored. */
function holdsMetadata(idsOf: (did: string, given: string) => string[]): IsVisible {
  return async ({ did, revisionId, issuerType }, reader) => {
    for (const id of idsOf(String(did), String(revisionId))) {
      const attribute = await reader.attribute(String(did), id);
      if (attribute) return attribute.issuerType === ISSUER_TYPES[Number(issuerType)] && !attribute.body;
    }
    return false;
  };
}

const write = (abi: string, isVisible: IsVisible): ContractMethod => ({ abi, scopes: ['tir_write'], isVisible });

const setAttributeMetadata = write(
  METADATA,
  holdsMetadata((_, id) => [id]),
);

const hashOfProxy = ({ proxyData }: Arguments): string => `0x${sha256(String(proxyData))}`;

const setAttributeData: ContractMethod = {
  abi: 'setAttributeData(string did, bytes32 attributeId, bytes attributeData)',
  scopes: ['tir_write', 'tir_invite'],
  isVisible: holdsData(({ attributeId }) => String(attributeId)),
};
const addIssuerProxy = write('addIssuerProxy(string did, string proxyData)', holdsProxy(hashOfProxy));
const updateIssuerProxy = write(
  'updateIssuerProxy(string did, bytes32 proxyId, string proxyData)',
  holdsProxy(({ proxyId }) => String(proxyId)),
);
const removeIssuerProxy = write(
  'removeIssuerProxy(string did, bytes32 proxyId)',
  async ({ did, proxyId }, reader) => !(await reader.proxy(String(did), String(proxyId))),
);
const common = [setAttributeData, addIssuerProxy, updateIssuerProxy];

const wholeAttribute: Omit<ContractMethod, 'abi'> = {
  scopes: ['tir_write'],
  spellings: [OLDER_NAMES],
  isVisible: holdsData((args) => sha256(bytesOf(args))),
};
const GRANT = 'uint8 issuerType, string taoDid, bytes32 attributeIdTao';

const errors = {
  ...POLICY_CHECK_ERRORS,
  'InvalidDid()': 'A DID is empty.',
  'InvalidIssuerType()': 'There is no such attribute to revoke, or the role is none that the registry knows.',
  'IssuerDoesNotExist()': 'That DID is not in the Trusted Issuers Registry.',
  'AttributeNotFound()': 'The attribute does not belong to that DID.',
  'RevisionNotFound()': 'The attribute has no such revision.',
  'RevisionAlreadyStored()': 'This attribute is reserved already.',
  'AttributeAlreadyStored()': 'This attribute id belongs to another DID.',
  'AttributeAlreadyRevoked()': 'The attribute is revoked, and on this network a revocation is final.',
  'NotTheIssuerItself()': 'Only the accredited organisation may store its accreditation, with a key of its own.',
  'PolicyNotTaoOrRootTao(string policy)': 'The signer holds no live TAO or RootTAO accreditation to act under.',
  'PolicyNotTaoOrRootTaoOfDid(string did, string policy)':
    'Only the TAO that granted this accreditation, or its RootTAO, may change it.',
  'PolicyRootTaoDiffers(string taoDid, string did, string citedRoot, string attributeRoot)':
    'The attribute lies under the root {attributeRoot}, and cannot be changed from the chain of {citedRoot}.',
  'TrustChainBroken(string reason)': "The signer's own accreditation no longer leads to a live root ({reason}).",
  'PolicyNotControllerOfDid(string did, string policy)': 'The signing key does not control {did}.',
  'InvalidProxyData()': 'The proxy is empty.',
  'ProxyAlreadyStored()': 'The issuer has this proxy already.',
  'ProxyNotFound()': 'The issuer has no such proxy.',
  'ProxyIdUnknownOrOld()': 'The issuer has no such proxy, or it has had another id since it was updated.',
};

const explained: Pick<Contract, 'enums' | 'reverts'> = {
  enums: { issuerType: ISSUER_TYPES },
  reverts: [
    [/not TAO\/RootTao of current did/, errors['PolicyNotTaoOrRootTaoOfDid(string did, string policy)']],
    [/sender is not TAO\/RootTao/, errors['PolicyNotTaoOrRootTao(string policy)']],
    [/sender is not controller of the did/, "The signing key does not control the issuer's DID."],
    [/^Not the issuer itself/, errors['NotTheIssuerItself()']],
    [/^(revision already stored|attribute is already stored)/, 'The registry holds this very credential already.'],
    [/^attribute already stored/, errors['AttributeAlreadyStored()']],
    [/^(attribute has not been found|attributeId is not link to DID)/, errors['AttributeNotFound()']],
    [/^issuer does not exist/, errors['IssuerDoesNotExist()']],
    [/^issuer already exist/, 'That DID is in the Trusted Issuers Registry already.'],
    [/^proxy already stored/, errors['ProxyAlreadyStored()']],
    [/^proxy not found/, errors['ProxyNotFound()']],
  ],
};

const coreMethods: Omit<ContractMethod, 'scopes'>[] = [
  // An id that the registry does not know is the salt of a new attribute.
  { abi: METADATA, isVisible: holdsMetadata((did, id) => [coreAttributeId(did, id), id]) },
  setAttributeData,
  addIssuerProxy,
  { ...updateIssuerProxy, isVisible: holdsProxy(hashOfProxy) },
  removeIssuerProxy,
];

export const contracts: Contract[] = [
  {
    service: 'issuersRegistry',
    version: 'core',
    enums: explained.enums,
    errors,
    methods: coreMethods.map((method) => ({
      ...method,
      scopes: ['issuers-registry:write', 'issuers-registry:invite'],
    })),
  },
  {
    service: 'issuersRegistry',
    version: 'v5',
    ...explained,
    methods: [
      // v5 renamed two parameters without changing its URL.
      { ...setAttributeMetadata, spellings: [{}, OLDER_NAMES] },
      ...common,
      removeIssuerProxy,
    ],
  },
  {
    service: 'issuersRegistry',
    version: 'v4',
    ...explained,
    methods: [
      { ...setAttributeMetadata, spellings: [OLDER_NAMES] },
      ...common,
      { abi: `insertIssuer(string did, bytes attributeData, ${GRANT})`, ...wholeAttribute },
      { abi: `updateIssuer(string did, bytes attributeData, ${GRANT})`, ...wholeAttribute },
      { abi: `updateIssuer(string did, bytes attributeData, bytes32 prevAttributeHash, ${GRANT})`, ...wholeAttribute },
    ],
  },
];
