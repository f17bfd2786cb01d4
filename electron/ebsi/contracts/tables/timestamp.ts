import { POLICY_CHECK_ERRORS, type Contract, type ContractMethod, type Scope } from '../contract';

const HASHES = 'uint256[] hashAlgorithmIds, bytes[] hashValues, bytes[] timestampData';
const VERSION = 'bytes32 recordId, uint256 versionId';
const ALGORITHM = 'uint256 outputLength, string ianaName, string oid, uint8 status, string multiHash';
const OLDER_NAMES = { multiHash: 'multihash' };

function methods(scope: Scope, spellings?: ContractMethod['spellings']): ContractMethod[] {
  const scopes = [scope];
  return [
    { abi: `timestampHashes(${HASHES})`, scopes },
    { abi: `timestampRecordHashes(${HASHES}, bytes versionInfo)`, scopes },
    { abi: `timestampRecordVersionHashes(bytes32 recordId, ${HASHES}, bytes versionInfo)`, scopes },
    { abi: `timestampVersionHashes(bytes versionHash, ${HASHES}, bytes versionInfo)`, scopes },
    { abi: `appendRecordVersionHashes(${VERSION}, ${HASHES}, bytes versionInfo)`, scopes },
    { abi: `insertRecordVersionInfo(${VERSION}, bytes versionInfo)`, scopes },
    { abi: `detachRecordVersionHash(${VERSION}, bytes hashValue)`, scopes },
    { abi: 'insertRecordOwner(bytes32 recordId, string ownerId, uint256 notBefore, uint256 notAfter)', scopes },
    { abi: 'revokeRecordOwner(bytes32 recordId, string ownerId)', scopes },
    { abi: `insertHashAlgorithm(${ALGORITHM})`, scopes, spellings },
    { abi: `updateHashAlgorithm(uint256 hashAlgorithmId, ${ALGORITHM})`, scopes, spellings },
  ];
}

const TOO_MANY_HASHES = 'One transaction can timestamp at most three hashes.';
const TOO_MANY_RECORDS = 'A hash can be in at most ten records.';

const errors = {
  ...POLICY_CHECK_ERRORS,
  'CommitmentEmpty()': 'The commitment is empty.',
  'CommitmentExists()': 'The signing key has made this commitment already.',
  'CommitmentUnknown()': 'The signing key has made no commitment to these hashes.',
  'CommitmentNotMatured()': 'Five blocks must pass between the commitment and the timestamp.',
  'TooManyHashAlgorithmIds()': TOO_MANY_HASHES,
  'TooManyHashValues()': TOO_MANY_HASHES,
  'TooManyTimestampData()': TOO_MANY_HASHES,
  'HashValueAlgoCountMismatch()': 'Each hash needs one algorithm.',
  'TimestampDataCountMismatch()': 'There are more notes than hashes.',
  'HashAlgoUnknown()': 'The network does not know this hash algorithm.',
  'HashAlgoNotActive()': 'The network no longer takes this hash algorithm.',
  'HashValueEmpty()': 'A hash is empty.',
  'HashEmpty()': 'A hash is empty.',
  'HashValueLengthMismatch()': 'A hash does not have the length that its algorithm gives.',
  'TimestampWithDifferentHashAlgo()': 'This hash was timestamped before, under another algorithm.',
  'TimestampIdEmpty()': "The timestamp's id is empty.",
  'TimestampUnknown()': 'That hash was never timestamped.',
  'TimestampIdUnknown()': 'That hash was never timestamped.',
  'TimestampNotInVersion()': 'The version does not hold that hash.',
  'RecordIdEmpty()': "The record's id is empty.",
  'RecordUnknown()': 'There is no such record.',
  'RecordExists()': 'This record exists already.',
  'RecordVersionUnknown()': 'The record has no such version, or the version has no hash left.',
  'VersionHashEmpty()': "The version's hash is empty.",
  'VersionInfoEmpty()': "The version's info is empty.",
  'VersionInfoIdEmpty()': "The id of the version's info is empty.",
  'WrongRecordCount()': 'The hash is in no record, or in several; name the record instead.',
  'RecordsPerTimestampLimitExceeded()': TOO_MANY_RECORDS,
  'RecordsPerTimestampLimitExceededInFirstVersion()': TOO_MANY_RECORDS,
  'TimestampsPerVersionLimitExceeded()': 'A version holds at most ten hashes.',
  'VersionInfoPerVersionLimitExceeded()': 'The version holds as much info as it can.',
  'SenderNotOwner()': 'The signing key does not own this record now.',
  'OwnerIdEmpty()': "The owner's address is empty.",
  'OwnerIdExists()': 'That address owns the record already.',
  'OwnerIdUnknown()': 'That address does not own the record.',
  'CannotRevokeLastOwner()': 'A record must keep at least one owner.',
  'DateIncorrect()': 'An owner needs a start, and an end after it.',
  'StatusUndefined()': 'A hash algorithm is either active or revoked.',
  'IanaNameUnknown()': 'A hash algorithm needs a name.',
  'IanaNameDefined()': 'A hash algorithm has this name already.',
  'HashAlgorithmIdUnknown()': 'There is no such hash algorithm.',
};

const explained: Pick<Contract, 'service' | 'enums' | 'reverts'> = {
  service: 'timestamp',
  enums: { status: ['undefined', 'active', 'revoked'] },
  reverts: [
    [/^(hashAlgorithmIds|hashValues|timestampData)>3/, TOO_MANY_HASHES],
    [/^hashAlgo (unknown|not active)/, 'The network does not take this hash algorithm.'],
    [/^timestamp with different hashAlgo/, errors['TimestampWithDifferentHashAlgo()']],
    [/^sender is not listed as owner/, errors['SenderNotOwner()']],
    [/^record unknown/, errors['RecordUnknown()']],
    [/^record\/version unknown/, errors['RecordVersionUnknown()']],
    [/^wrong record count/, errors['WrongRecordCount()']],
    [/^limit of timestamps per version/, errors['TimestampsPerVersionLimitExceeded()']],
    [/^limit of records per timestamp/, TOO_MANY_RECORDS],
    [/^timestampId unknown/, errors['TimestampUnknown()']],
    [/^date incorrect/, errors['DateIncorrect()']],
    [/^ownerId exist/, errors['OwnerIdExists()']],
    [/^ownerId unknown/, errors['OwnerIdUnknown()']],
    [/^ianaName (defined|value already set)/, errors['IanaNameDefined()']],
    [/^hashAlgorithmId unknown/, errors['HashAlgorithmIdUnknown()']],
  ],
};

const PAGE = 'uint256 page, uint256 pageSize';
const COUNTS = 'uint256 total, uint256 howMany, uint256 prev, uint256 next';

/** Core is known to serve only timestamps over REST, so algorithms and records are read from the contract. */
const views = [
  'getTimestampCommitmentBlock(address committedBy, bytes32 commitment) returns (uint64)',
  `getHashAlgorithms(${PAGE}) returns (uint256[] items, ${COUNTS})`,
  `getHashAlgorithmById(uint256 hashAlgorithmId) returns (${ALGORITHM})`,
  `getRecordIds(${PAGE}) returns (bytes32[] items, ${COUNTS})`,
  `getRecordIdsByOwnerId(string ownerId, ${PAGE}) returns (bytes32[] items, ${COUNTS})`,
  `getRecordIdsByFirstVersionHash(bytes hashValue, ${PAGE}) returns (bytes32[] items, ${COUNTS})`,
  'getRecord(bytes32 recordId) returns (string[] ownerIds, string[] revokedOwnerIds, uint256 totalVersions)',
  `getRecordVersion(${VERSION}, ${PAGE}) returns (uint256[] hashAlgorithmIds, bytes[] hashValues, bytes32[] infoIds, ${COUNTS})`,
  'getRecordVersionInfo(bytes32 versionInfoId) returns (bytes info)',
];

const coreMethods: ContractMethod[] = [
  { abi: 'commitTimestampHashes(bytes32 commitment)', scopes: ['timestamp:write'] },
  // Whatever brings hashes reveals a commitment.
  ...methods('timestamp:write').map((method) =>
    method.abi.includes(HASHES) ? { ...method, abi: method.abi.replace(/\)$/, ', bytes32 salt)') } : method,
  ),
];

export const contracts: Contract[] = [
  { service: 'timestamp', version: 'core', enums: explained.enums, errors, views, methods: coreMethods },
  { ...explained, version: 'v3', methods: methods('siop', [OLDER_NAMES]) },
  { ...explained, version: 'v4', methods: methods('timestamp_write', [{}, OLDER_NAMES]) },
  { ...explained, version: 'v5', methods: methods('timestamp_write', [{}]) },
];
