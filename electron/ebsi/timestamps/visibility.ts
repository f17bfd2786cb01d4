import { isDeepStrictEqual } from 'node:util';
import { parseJson } from '@trust/json';
import { bytesOfHex } from '@trust/records';
import type { Arguments, ContractMethod } from '../contracts/contract';
import type { Receipt } from '../receipt';
import { timestampIdOf } from './ids';
import { timestampReads } from './reader';
import { recordIdOf } from './record-id';
import type { TimestampReads, VersionReply } from './replies';

const ACTIVE = 1;

type Test = (args: Arguments, reader: TimestampReads, receipt: Receipt) => Promise<boolean>;

const shown =
  (test: Test): ContractMethod['isVisible'] =>
  (args, rest, receipt) =>
    test(args, timestampReads(rest), receipt);

export const hashesIn = ({ hashValues }: Arguments): string[] =>
  Array.isArray(hashValues) ? hashValues.map((hash) => String(hash).toLowerCase()) : [];

/** Whether a version has the hashes and the info that a call brings. */
export function carries(version: VersionReply | undefined, args: Arguments): boolean {
  const info = parseJson(bytesOfHex(String(args.versionInfo)).toString());
  const hasInfo = info === undefined || version?.info.some((held) => isDeepStrictEqual(held, info));
  return Boolean(version && hasInfo && hashesIn(args).every((hash) => version.hashes.includes(hash)));
}

const holdsTimestamps = shown(async (args, reader) =>
  (await Promise.all(hashesIn(args).map((hash) => reader.timestamp(timestampIdOf(hash))))).every(Boolean),
);

const holdsAddition = shown(async (args, reader) =>
  carries(await reader.version(String(args.recordId), Number(args.versionId)), args),
);

const holdsAlgorithm = shown(async ({ hashAlgorithmId, outputLength, ianaName, oid, status, multiHash }, reader) => {
  const wanted = { bits: outputLength, ianaName, oid, multihash: multiHash, active: status === ACTIVE };
  return (await reader.algorithms()).some(
    ({ id, ...row }) => id === (hashAlgorithmId ?? id) && isDeepStrictEqual(row, wanted),
  );
});

/** By method, the same in every version. */
export const TIMESTAMP_WRITES: Record<string, ContractMethod['isVisible']> = {
  timestampHashes: holdsTimestamps,
  timestampRecordHashes: shown(async (args, reader, { from, block }) => {
    const [first] = hashesIn(args);
    return !from || !first || (await reader.record(recordIdOf(from, block, first))) !== undefined;
  }),
  timestampRecordVersionHashes: shown(async (args, reader) => {
    const id = String(args.recordId);
    const record = await reader.record(id);
    return record !== undefined && carries(await reader.version(id, record.versionCount - 1), args);
  }),
  timestampVersionHashes: holdsTimestamps,
  appendRecordVersionHashes: holdsAddition,
  insertRecordVersionInfo: holdsAddition,
  detachRecordVersionHash: shown(async ({ recordId, versionId, hashValue }, reader) => {
    const version = await reader.version(String(recordId), Number(versionId));
    return !version?.hashes.includes(String(hashValue).toLowerCase());
  }),
  insertRecordOwner: shown(async ({ recordId, ownerId, notBefore }, reader) => {
    // v5 lists an owner only from the start of its period.
    if (Number(notBefore) * 1000 > Date.now()) return true;
    const { owners = [], formerOwners = [] } = (await reader.record(String(recordId))) ?? {};
    return [...owners, ...formerOwners].includes(String(ownerId));
  }),
  revokeRecordOwner: shown(
    async ({ recordId, ownerId }, reader) => !(await reader.record(String(recordId)))?.owners.includes(String(ownerId)),
  ),
  insertHashAlgorithm: holdsAlgorithm,
  updateHashAlgorithm: holdsAlgorithm,
};
