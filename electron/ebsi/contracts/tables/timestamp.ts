import * as rest from '../../timestamps/visibility';
import type { Contract, ContractMethod, Scope } from '../contract';

const HASHES = 'uint256[] hashAlgorithmIds, bytes[] hashValues, bytes[] timestampData';
const VERSION = 'bytes32 recordId, uint256 versionId';
const ALGORITHM = 'uint256 outputLength, string ianaName, string oid, uint8 status, string multiHash';
const OLDER_NAMES = { multiHash: 'multihash' };

function methods(scope: Scope, spellings: ContractMethod['spellings']): ContractMethod[] {
  const scopes = [scope];
  return [
    { abi: `timestampHashes(${HASHES})`, scopes, isVisible: rest.holdsTimestamps },
    { abi: `timestampRecordHashes(${HASHES}, bytes versionInfo)`, scopes, isVisible: rest.holdsRecord },
    {
      abi: `timestampRecordVersionHashes(bytes32 recordId, ${HASHES}, bytes versionInfo)`,
      scopes,
      isVisible: rest.holdsNewVersion,
    },
    {
      abi: `timestampVersionHashes(bytes versionHash, ${HASHES}, bytes versionInfo)`,
      scopes,
      isVisible: rest.holdsTimestamps,
    },
    {
      abi: `appendRecordVersionHashes(${VERSION}, ${HASHES}, bytes versionInfo)`,
      scopes,
      isVisible: rest.holdsAddition,
    },
    { abi: `insertRecordVersionInfo(${VERSION}, bytes versionInfo)`, scopes, isVisible: rest.holdsAddition },
    { abi: `detachRecordVersionHash(${VERSION}, bytes hashValue)`, scopes, isVisible: rest.lacksHash },
    {
      abi: 'insertRecordOwner(bytes32 recordId, string ownerId, uint256 notBefore, uint256 notAfter)',
      scopes,
      isVisible: rest.holdsOwner,
    },
    { abi: 'revokeRecordOwner(bytes32 recordId, string ownerId)', scopes, isVisible: rest.lacksOwner },
    { abi: `insertHashAlgorithm(${ALGORITHM})`, scopes, isVisible: rest.holdsAlgorithm, spellings },
    {
      abi: `updateHashAlgorithm(uint256 hashAlgorithmId, ${ALGORITHM})`,
      scopes,
      isVisible: rest.holdsAlgorithm,
      spellings,
    },
  ];
}

const explained: Pick<Contract, 'service' | 'enums' | 'reverts'> = {
  service: 'timestamp',
  enums: { status: ['undefined', 'active', 'revoked'] },
  reverts: [
    [/^(hashAlgorithmIds|hashValues|timestampData)>3/, 'One transaction can timestamp at most three hashes.'],
    [/^hashAlgo (unknown|not active)/, 'The network does not take this hash algorithm.'],
    [/^timestamp with different hashAlgo/, 'This hash was timestamped before, under another algorithm.'],
    [/^sender is not listed as owner/, 'The signing key does not own this record now.'],
    [/^record unknown/, 'There is no such record.'],
    [/^record\/version unknown/, 'The record has no such version, or the version has no hash left.'],
    [/^wrong record count/, 'The hash is in no record, or in several; name the record instead.'],
    [/^limit of timestamps per version/, 'A version holds at most ten hashes.'],
    [/^limit of records per timestamp/, 'A hash can be in at most ten records.'],
    [/^timestampId unknown/, 'That hash was never timestamped.'],
    [/^date incorrect/, 'An owner needs a start, and an end after it.'],
    [/^ownerId exist/, 'That address owns the record already.'],
    [/^ownerId unknown/, 'That address does not own the record.'],
    [/^ianaName (defined|value already set)/, 'A hash algorithm has this name already.'],
    [/^hashAlgorithmId unknown/, 'There is no such hash algorithm.'],
  ],
};

export const contracts: Contract[] = [
  { ...explained, version: 'v3', methods: methods('siop', [OLDER_NAMES]) },
  { ...explained, version: 'v4', methods: methods('timestamp_write', [{}, OLDER_NAMES]) },
  { ...explained, version: 'v5', methods: methods('timestamp_write', [{}]) },
];
