import { copyAlgorithms, copyTimestamp, fileNames, timestampDescriber } from '@app/mirror/copies/copy-timestamp';
import type { Context, Task } from '@app/workspace/context';
import { chunksOf, mapFew } from '@app/workspace/map-few';
import type { StampedHash } from '@ebsi/intents';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import type { Content, Stamping } from '@shared/api/timestamps';
import { TrustdeskError } from '@shared/errors/index';
import type { Change } from '@shared/review';
import { HASH_FUNCTIONS, HASHES_PER_TRANSACTION, timestampText, type HashAlgorithm } from '@shared/timestamps';
import { hashContent, hashFunctionNamed, labelOf, nameOf } from './hash-content';

export type HashedFile = Stamping['files'][number];

export const HASHES_ARE_PUBLIC =
  'The hashes, your DID and any note or title are public for good. The files and their names stay on this computer, but whoever can guess a file can confirm the guess.';

/** Ids differ between networks, so they are looked up. */
export async function activeAlgorithm(context: Context, wanted: string | undefined, task: Task) {
  const name = hashFunctionNamed(wanted ?? 'sha2-256');
  const fits = ({ multihash, bits, active }: HashAlgorithm) =>
    active && multihash === name && bits === HASH_FUNCTIONS[name].bits;
  const algorithm = (await copyAlgorithms(context, task)).find(fits);
  if (algorithm) return { ...algorithm, name };
  throw new TrustdeskError('HASH_UNSUPPORTED', `${context.network.name} takes no new timestamps made with ${name}.`);
}

/** Hashes files, and finds those that are timestamped already. `distinct` has one file for each hash. */
export async function prepareHashes(
  context: Context,
  { files: contents, algorithm: wanted }: { files: Content[]; algorithm?: string },
  task: Task,
) {
  const algorithm = await activeAlgorithm(context, wanted, task);
  const describe = timestampDescriber(context);
  let done = 0;
  async function prepare(content: Content): Promise<HashedFile> {
    if (contents.length > 1) task.progress({ message: 'Hashing files', done: done++, total: contents.length });
    const [hash = ''] = await hashContent(context, content, [algorithm.name], task);
    if ((hash.length - 2) * 4 !== algorithm.bits) {
      throw new TrustdeskError('INVALID_INPUT', `${hash} is not as long as a hash of ${algorithm.ianaName}.`, {
        remedy: 'Name the algorithm that made it.',
      });
    }
    const copy = await copyTimestamp(context, timestampIdOf(hash), task);
    return { name: nameOf(content), hash, earlier: copy && !copy.missingSince ? describe(copy) : undefined };
  }
  const files = await mapFew(contents, prepare);
  const labels = contents.map(labelOf);
  fileNames(context).remember(files.flatMap(({ hash }, index) => (labels[index] ? { hash, name: labels[index] } : [])));
  const seen = new Set<string>();
  return { algorithm, files, distinct: files.filter(({ hash }) => !seen.has(hash) && seen.add(hash)) };
}

/** The hashes that each transaction carries. */
export function stampedBatches({ id }: HashAlgorithm, files: readonly HashedFile[], data: string): StampedHash[][] {
  const hashes = files.map(({ hash }) => ({ algorithm: id, hash, data }));
  return chunksOf(hashes, HASHES_PER_TRANSACTION);
}

export function hashChange({ ianaName }: HashAlgorithm, { name, hash, earlier }: HashedFile): Change {
  const kept = earlier ? `, which keeps its timestamp ${timestampText(earlier)}` : '';
  return { subject: name, after: `${ianaName} ${hash}${kept}` };
}
