import { z } from 'zod';
import type { Call } from '../chain/call';
import { MULTIHASH_CODES } from '../contracts/timestamp/algorithms';
import type { Hashes, TimestampContract } from '../contracts/timestamp/contract';
import { RpcError } from '../problem';
import { bytes32, hex, hexJson, lowerCaseAddress, uint } from '../rpc/fields';
import { FieldFault, renamed, rule, type Params, type Registry, type Rule } from '../rpc/rules';
import type { Sandbox } from '../sandbox';

const hashes = {
  hashAlgorithmIds: z.array(uint),
  hashValues: z.array(hex),
  timestampData: z.array(hexJson).default([]),
};
const versionInfo = z.literal('0x').or(hexJson).default('0x');
const recordId = bytes32;
const version = { recordId, versionId: uint };
const algorithm = {
  outputLength: uint,
  ianaName: z.string().default(''),
  oid: z.string().default(''),
  status: uint.refine((status) => status === 1 || status === 2, 'Must be 1 (active) or 2 (revoked)'),
  multiHash: z.string().refine((name) => MULTIHASH_CODES.has(name), 'Must be multihash'),
};

function checkHashes({ hashAlgorithmIds = [], hashValues = [] }: Partial<Hashes>, { visible }: Sandbox): void {
  if (hashAlgorithmIds.length !== hashValues.length) {
    throw new RpcError("hashAlgorithmIds and hashValues don't have the same length");
  }
  hashValues.forEach((hash, index) => {
    const id = hashAlgorithmIds[index] ?? 0;
    const expected = visible.timestamps.algorithms.get(id)?.outputLength;
    const bits = (hash.length - 2) * 4;
    if (expected === undefined) throw new RpcError(`Can't find hash algorithm with ID: ${id}`);
    if (bits === expected) return;
    throw new RpcError(`Hash ${hash}'s length (${bits} bits) is different from the expected length (${expected} bits)`);
  });
}

/** v3 knows only the older name. v4 is given both, as clients of both ages call it. */
function adapt(params: Params, { versions }: Sandbox): Params {
  const { multiHash, ...older } = params;
  if (versions.timestamp === 'v5') return params;
  return renamed({ multihash: 'multiHash' })(versions.timestamp === 'v3' ? older : params);
}

function write<Shape extends z.ZodRawShape>(
  shape: Shape,
  run: (contract: TimestampContract, call: Call, args: z.output<z.ZodObject<Shape>>) => void,
): Rule {
  return rule({
    params: z.object(shape),
    adapt,
    check(args: Partial<Hashes> & Params, _grant, sandbox) {
      if (args.versionInfo === '0x' && sandbox.versions.timestamp !== 'v3') {
        throw new FieldFault('versionInfo', 'Must be a JSON object encoded in hexadecimal');
      }
      checkHashes(args, sandbox);
    },
    run: ({ timestamps }, call, args: z.output<z.ZodObject<Shape>>) => run(timestamps, call, args),
  });
}

/** Any call with hashes first stores their timestamps. */
function stamped(contract: TimestampContract, call: Call, args: Hashes & { versionInfo: string }) {
  return { timestampIds: contract.timestampHashes(call, args), versionInfo: args.versionInfo };
}

export const timestampRegistry: Registry = {
  service: 'timestamp',
  scopes: ['timestamp_write'],
  signerControlsSubject: true,
  events: [
    'TimestampedHashes(bytes32[] timestampIds, uint256[] hashAlgorithmIds, bytes[] hashValues, bytes[] timestampData)',
    'RecordedHashes(bytes32 indexed recordId, bytes32[] timestampIds, bytes32 versionInfoHash)',
    'NewRecord(bytes32 indexed recordId, bytes32[] timestampIds, bytes versionInfo, bytes32 versionInfoHash, string ownerId)',
    'RecordVersionInfo(bytes32 recordId, bytes32 versionInfoHash, uint256 versionId)',
    'TimestampIdDetached(bytes32 timestampId)',
    'RecordOwnerAdded(string ownerId)',
    'OwnerIdRevoked(string ownerId)',
  ],
  rules: {
    timestampHashes: write(hashes, (contract, call, args) => contract.timestampHashes(call, args)),
    timestampRecordHashes: write({ ...hashes, versionInfo }, (contract, call, args) =>
      contract.records.create(call, args.hashValues[0], stamped(contract, call, args)),
    ),
    timestampRecordVersionHashes: write({ recordId, ...hashes, versionInfo }, (contract, call, args) =>
      contract.records.addVersion(call, args.recordId, stamped(contract, call, args)),
    ),
    timestampVersionHashes: write({ versionHash: hex, ...hashes, versionInfo }, (contract, call, args) =>
      contract.records.addVersionAfter(call, args.versionHash, stamped(contract, call, args)),
    ),
    appendRecordVersionHashes: write({ ...version, ...hashes, versionInfo }, (contract, call, args) =>
      contract.records.append(call, args, stamped(contract, call, args)),
    ),
    insertRecordVersionInfo: write({ ...version, versionInfo: hexJson }, ({ records }, call, args) =>
      records.insertInfo(call, args, args.versionInfo),
    ),
    detachRecordVersionHash: write({ ...version, hashValue: hex }, ({ records, timestamps }, call, args) =>
      records.detach(call, args, args.hashValue, (id) => timestamps.has(id)),
    ),
    insertRecordOwner: write(
      { recordId, ownerId: lowerCaseAddress, notBefore: uint, notAfter: uint },
      ({ records }, call, { recordId, ownerId, ...period }) =>
        records.insertOwner(call, recordId, { id: ownerId, ...period }),
    ),
    revokeRecordOwner: write({ recordId, ownerId: lowerCaseAddress }, ({ records }, call, args) =>
      records.revokeOwner(call, args.recordId, args.ownerId),
    ),
    insertHashAlgorithm: write(algorithm, ({ algorithms }, call, args) => algorithms.insert(call, args)),
    updateHashAlgorithm: write({ hashAlgorithmId: uint, ...algorithm }, ({ algorithms }, call, args) =>
      algorithms.update(call, args),
    ),
  },
};
