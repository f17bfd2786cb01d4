import { bytesOf, ensureOr, sha256, ZERO_ID } from '../chain/call';
import { view, type View } from '../rpc/rules';
import type { Listing } from '../state/storage';

const MAX_PAGE_SIZE = 50;
const PAGE = 'uint256 page, uint256 pageSize';
const COUNTS = 'uint256 total, uint256 howMany, uint256 prev, uint256 next';

/** The items, then the four counts. The last two arguments of the call are the page and its size. */
function paged(listing: Listing<string>, args: unknown[]): [string[], ...number[]] {
  const [page = 0, size = 0] = args.slice(-2).map(Number);
  ensureOr(size <= MAX_PAGE_SIZE, 'PageSizeTooLarge');
  ensureOr(size > 0, 'PageSizeZero');
  ensureOr(page > 0, 'PageZero');
  const { length } = listing;
  const items = listing.slice((page - 1) * size, page * size);
  const within = (number: number): number => Math.max(Math.min(number, Math.ceil(length / size)), 1);
  return [items, length, items.length, within(page - 1), within(page + 1)];
}

/** On Core, algorithms, commitments and records are read from the contract. */
export const timestampViews: View[] = [
  view(
    'getTimestampCommitmentBlock(address committedBy, bytes32 commitment) returns (uint64)',
    ({ timestamps }, [sender, commitment]) => [timestamps.commitments?.blockOf(String(sender), String(commitment))],
  ),
  view(`getHashAlgorithms(${PAGE}) returns (uint256[] items, ${COUNTS})`, ({ timestamps }, args) =>
    paged(timestamps.algorithms.all, args),
  ),
  view(
    'getHashAlgorithmById(uint256 hashAlgorithmId) returns (uint256 outputLength, string ianaName, string oid, uint8 status, string multiHash)',
    ({ timestamps }, [id]) => {
      const algorithm = timestamps.algorithms.get(Number(id));
      ensureOr(algorithm, 'HashAlgoUnknown');
      return [algorithm.outputLength, algorithm.ianaName, algorithm.oid, algorithm.status, algorithm.multiHash];
    },
  ),
  view(`getRecordIds(${PAGE}) returns (bytes32[] items, ${COUNTS})`, ({ timestamps }, args) =>
    paged(timestamps.records.all, args),
  ),
  view(
    `getRecordIdsByOwnerId(string ownerId, ${PAGE}) returns (bytes32[] items, ${COUNTS})`,
    ({ timestamps }, args) => {
      ensureOr(args[0], 'OwnerIdEmpty');
      return paged(timestamps.records.ownedBy(String(args[0])), args);
    },
  ),
  view(
    `getRecordIdsByFirstVersionHash(bytes hashValue, ${PAGE}) returns (bytes32[] items, ${COUNTS})`,
    ({ timestamps }, args) => {
      ensureOr(args[0] !== '0x', 'HashValueEmpty');
      return paged(timestamps.records.links.get(sha256(bytesOf(String(args[0]))))?.atCreation ?? [], args);
    },
  ),
  view(
    'getRecord(bytes32 recordId) returns (string[] ownerIds, string[] revokedOwnerIds, uint256 totalVersions)',
    ({ timestamps }, [id]) => {
      ensureOr(id !== ZERO_ID, 'RecordIdEmpty');
      const record = timestamps.records.all.get(String(id));
      ensureOr(record, 'RecordUnknown');
      return [record.owners.map((owner) => owner.id), record.revokedOwners, record.versions.length];
    },
  ),
  view(
    `getRecordVersion(bytes32 recordId, uint256 versionId, ${PAGE}) returns (uint256[] hashAlgorithmIds, bytes[] hashValues, bytes32[] infoIds, ${COUNTS})`,
    ({ timestamps }, args) => {
      ensureOr(args[0] !== ZERO_ID, 'RecordIdEmpty');
      const version = timestamps.records.all.get(String(args[0]))?.versions[Number(args[1])];
      const [ids, ...counts] = paged(version?.timestampIds ?? [], args);
      const held = ids.flatMap((id) => timestamps.timestamps.get(id) ?? []);
      return [
        held.map(({ algorithmId }) => algorithmId),
        held.map(({ hash }) => hash),
        version?.infoIds ?? [],
        ...counts,
      ];
    },
  ),
  view('getRecordVersionInfo(bytes32 versionInfoId) returns (bytes info)', ({ timestamps }, [id]) => {
    ensureOr(id !== ZERO_ID, 'VersionInfoIdEmpty');
    return [timestamps.records.infos.get(String(id)) ?? '0x'];
  }),
];
