import type { Contract, ContractMethod } from '../contract';

const DOCUMENT = 'bytes32 documentHash, string documentMetadata, string didEbsiCreator';
const EVENT = '(bytes32 documentHash, string externalHash, bytes sender, string origin, string metadata) eventParams';
const EXTERNAL_TIME = 'uint256 timestamp, bytes32 timestampProof';
const ACCOUNT_TYPES = ['did:ebsi', 'did:key'];

const methods: ContractMethod[] = [
  { abi: 'authoriseDid(string senderDid, string authorisedDid, bool whiteList)', scopes: ['tnt_authorise'] },
  { abi: `createDocument(${DOCUMENT})`, scopes: ['tnt_create'] },
  { abi: `createDocument(${DOCUMENT}, ${EXTERNAL_TIME})`, scopes: ['tnt_create'] },
  { abi: 'removeDocument(bytes32 documentHash)', scopes: ['tnt_write'] },
  {
    abi: 'grantAccess(bytes32 documentHash, bytes grantedByAccount, bytes subjectAccount, uint8 grantedByAccType, uint8 subjectAccType, uint8 permission)',
    scopes: ['tnt_write'],
  },
  {
    abi: 'revokeAccess(bytes32 documentHash, bytes revokedByAccount, bytes subjectAccount, uint8 permission)',
    scopes: ['tnt_write'],
  },
  { abi: `writeEvent(${EVENT})`, scopes: ['tnt_write'] },
  { abi: `writeEvent(${EVENT}, ${EXTERNAL_TIME})`, scopes: ['tnt_write'] },
];

const errors = {
  'NotDidController()': 'The signing key does not control the account that it acts for.',
  'DidNotInvited()': 'This DID may not create documents; the Support Office allows that.',
  'DocumentExists()': 'A document has this id already.',
  'InvalidMetadata()': 'The metadata is longer than 4000 bytes.',
  'InvalidTimestamp()': 'The time must be above zero.',
  'OnlyCreator()': "Only the document's creator may let others delegate.",
  'OnlyCreatorOrDelegated()': "Only the document's creator or a delegate may let others write.",
  'OnlyCreatorOrWriter()': "Only the document's creator and those it lets write may add events.",
  'OnlyAccessGranter()': 'There is no such access, or another account granted it and must revoke it.',
  'PermissionExists()': 'That account has this access already.',
  'TooManyDelegatedChildren()': 'A delegate can let at most ten accounts write at a time.',
  'ExternalHashExist()': 'The document has an event with this reference already.',
};

export const contracts: Contract[] = ['v1', 'v2'].map((version) => ({
  service: 'trackAndTrace',
  version,
  methods,
  errors,
  enums: {
    permission: ['delegate', 'write', 'creator'],
    grantedByAccType: ACCOUNT_TYPES,
    subjectAccType: ACCOUNT_TYPES,
  },
}));
