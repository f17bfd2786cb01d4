import {
  copyAlgorithms,
  copyTimestamp,
  heldAlgorithms,
  timestampCopies,
  timestampDescriber,
} from '@app/mirror/copies/copy-timestamp';
import { refreshed } from '@app/mirror/copies/refresh';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import type { Content } from '@shared/api/timestamps';
import type { Reach } from '@shared/copies';
import { hasCode } from '@shared/errors/index';
import { HASH_FUNCTION_NAMES, timestampText, type FileCheck, type HashFunction } from '@shared/timestamps';
import { canReadAgain, hashContent, hashFunctionNamed, nameOf } from './hash-content';

const USUAL: HashFunction = 'sha2-256';

type Finding = Omit<FileCheck, 'file'>;

/** Looks hashes up on the network for as long as it answers, and then in the mirror. */
async function openLookUp(context: Context, offline: boolean, task: Task) {
  // The API says "not found" also when its node fails. Its table of algorithms shows that it can read the contract.
  let reach: Reach = await refreshed(offline, () => copyAlgorithms(context, task));
  const describe = timestampDescriber(context);

  async function find(hash: string): Promise<Finding | undefined> {
    const id = timestampIdOf(hash);
    const asked = reach.source === 'network' ? await refreshed(false, () => copyTimestamp(context, id, task)) : reach;
    if (asked.problem) reach = asked;
    const copy = timestampCopies(context).get(id);
    if (!copy) return undefined;
    const timestamp = describe(copy);
    const found = { hash, timestamp, source: asked.source };
    if (copy.missingSince) {
      const message = `The network no longer serves its timestamp. The mirror saw one ${timestampText(timestamp)}.`;
      return { status: 'undetermined', message, ...found };
    }
    const mirrored = asked.source === 'mirror' ? ` This is the mirror's copy, of ${copy.seenAt}.` : '';
    return { status: 'timestamped', message: `Timestamped ${timestampText(timestamp)}.${mirrored}`, ...found };
  }

  function notFound(hash: string | undefined): Finding {
    const { source, problem } = reach;
    if (source === 'network')
      return { status: 'absent', message: `Not timestamped on ${context.network.name}.`, hash, source };
    const why = problem ?? 'The network was not asked.';
    return { status: 'undetermined', message: `The mirror holds no timestamp of it. ${why}`, hash, source };
  }

  return { find, notFound };
}

/** An algorithm that was revoked since still counts: its timestamps stay. */
function functionsInUse(context: Context): HashFunction[] {
  const listed = heldAlgorithms(context)?.map(({ multihash }) => multihash) ?? [];
  return HASH_FUNCTION_NAMES.filter((name) => name === USUAL || listed.includes(name));
}

/** There is no search by file, so each algorithm is tried: the usual one first, since it is mostly enough. */
export async function checkFiles(
  context: Context,
  { files, algorithm, offline }: { files: Content[]; algorithm?: string; offline: boolean },
  task: Task,
): Promise<FileCheck[]> {
  const chosen = algorithm === undefined ? undefined : hashFunctionNamed(algorithm);
  const { find, notFound } = await openLookUp(context, offline, task);
  const functions = chosen ? [chosen] : functionsInUse(context);

  async function check(content: Content): Promise<Finding> {
    const inTwo = functions.length > 1 && !('hash' in content) && canReadAgain(context, content);
    let first: string | undefined;
    let doubt: Finding | undefined;
    for (const pass of inTwo ? [functions.slice(0, 1), functions.slice(1)] : [functions]) {
      const hashes = await hashContent(context, content, pass, task);
      first ??= hashes[0];
      for (const finding of await mapFew(hashes, find)) {
        if (finding?.status === 'timestamped') return finding;
        doubt ??= finding;
      }
    }
    return doubt ?? notFound(first);
  }

  let done = 0;
  return mapFew(files, async (content): Promise<FileCheck> => {
    if (files.length > 1) task.progress({ message: 'Checking files', done: done++, total: files.length });
    const file = nameOf(content);
    try {
      return { file, ...(await check(content)) };
    } catch (error) {
      if (!hasCode(error, 'FILE_UNREADABLE', 'INVALID_INPUT')) throw error;
      return { file, status: 'unreadable', message: error.message, error: error.toJSON() };
    }
  });
}
