import { createHash } from 'node:crypto';
import { ISSUER_TYPES } from '../../replies';
import type { Arguments, Contract, ContractMethod } from '../contract';

const sha256 = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex');
const bytesOf = ({ attributeData }: Arguments): Buffer => Buffer.from(String(attributeData).slice(2), 'hex');

function holdsData(idOf: (args: Arguments) => string): ContractMethod['isVisible'] {
  return async (args, reader) =>
    (await reader.attribute(String(args.did), idOf(args)))?.body === bytesOf(args).toString('utf8');
}

function holdsProxy(idOf: (args: Arguments) => string): ContractMethod['isVisible'] {
  return async (args, reader) =>
    JSON.stringify(await reader.proxy(String(args.did), idOf(args))) ===
    JSON.stringify(JSON.parse(String(args.proxyData)));
}

const OLDER_NAMES = { revisionId: 'attributeId', attributeIdTao: 'taoAttributeId' };

const setAttributeMetadata: ContractMethod = {
  abi: 'setAttributeMetadata(string did, bytes32 revisionId, uint8 issuerType, string taoDid, bytes32 attributeIdTao)',
  scopes: ['tir_write'],
  async isVisible({ did, revisionId, issuerType }, reader) {
    const attribute = await reader.attribute(String(did), String(revisionId));
    return attribute !== undefined && attribute.issuerType === ISSUER_TYPES[Number(issuerType)] && !attribute.body;
  },
};

const common: ContractMethod[] = [
  {
    abi: 'setAttributeData(string did, bytes32 attributeId, bytes attributeData)',
    scopes: ['tir_write', 'tir_invite'],
    isVisible: holdsData(({ attributeId }) => String(attributeId)),
  },
  {
    abi: 'addIssuerProxy(string did, string proxyData)',
    scopes: ['tir_write'],
    isVisible: holdsProxy(({ proxyData }) => `0x${sha256(String(proxyData))}`),
  },
  {
    abi: 'updateIssuerProxy(string did, bytes32 proxyId, string proxyData)',
    scopes: ['tir_write'],
    isVisible: holdsProxy(({ proxyId }) => String(proxyId)),
  },
];

const wholeAttribute: Omit<ContractMethod, 'abi'> = {
  scopes: ['tir_write'],
  spellings: [OLDER_NAMES],
  isVisible: holdsData((args) => sha256(bytesOf(args))),
};
const GRANT = 'uint8 issuerType, string taoDid, bytes32 attributeIdTao';

const explained: Pick<Contract, 'enums' | 'reverts'> = {
  enums: { issuerType: ISSUER_TYPES },
  reverts: [
    [/not TAO\/RootTao of current did/, 'Only the TAO that granted this accreditation, or its RootTAO, may change it.'],
    [/sender is not TAO\/RootTao/, 'The signer holds no live TAO or RootTAO accreditation to act under.'],
    [/sender is not controller of the did/, "The signing key does not control the issuer's DID."],
    [/^Not the issuer itself/, 'Only the accredited organisation may store its accreditation, with a key of its own.'],
    [/^(revision already stored|attribute is already stored)/, 'The registry holds this very credential already.'],
    [/^attribute already stored/, 'This attribute id belongs to another DID.'],
    [/^(attribute has not been found|attributeId is not link to DID)/, 'The attribute does not belong to that DID.'],
    [/^issuer does not exist/, 'That DID is not in the Trusted Issuers Registry.'],
    [/^issuer already exist/, 'That DID is in the Trusted Issuers Registry already.'],
    [/^proxy already stored/, 'The issuer has this proxy already.'],
    [/^proxy not found/, 'The issuer has no such proxy.'],
  ],
};

export const contracts: Contract[] = [
  {
    service: 'issuersRegistry',
    version: 'v5',
    ...explained,
    methods: [
      // v5 renamed two parameters without changing its URL.
      { ...setAttributeMetadata, spellings: [{}, OLDER_NAMES] },
      ...common,
      {
        abi: 'removeIssuerProxy(string did, bytes32 proxyId)',
        scopes: ['tir_write'],
        isVisible: async ({ did, proxyId }, reader) => !(await reader.proxy(String(did), String(proxyId))),
      },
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
