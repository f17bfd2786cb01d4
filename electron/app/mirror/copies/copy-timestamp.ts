import type { Context, Task } from '@app/workspace/context';
import { workspaceStore } from '@app/workspace/workspace-database';
import { restTimestampId, timestampIdOf } from '@ebsi/timestamps/ids';
import { timestampReads } from '@ebsi/timestamps/reader';
import type { TimestampReads, TimestampReply } from '@ebsi/timestamps/replies';
import { HASH_FUNCTION_NAMES, HASH_FUNCTIONS, type HashAlgorithm, type Timestamp } from '@shared/timestamps';
import { FileNameStore, fileNameTables } from '@store/file-names';
import type { Copy } from '@store/ledger-copies';
import { bytesOfHex } from '@trust/records';
import { ebsiReader } from '../clients';
import { accountsOf, confirmSigner } from './accounts';
import { copyTable } from './copy-table';
import { timestampData } from './formats';
import { readOptions, unlessDenied } from './refresh';

const LONGEST_NOTE = 4000;

/** Among a copy's words. A control character keeps a stranger's note from posing as one. */
export const TAGS = { shown: '\u0001shown', anchor: '\u0001anchor' };

export interface HeldTimestamp extends TimestampReply {
  did?: string;
}

export const timestampCopies = copyTable<HeldTimestamp>('timestamp', 'timestamp');
const algorithmCopies = copyTable<HashAlgorithm[]>('timestamp', 'algorithms');

export const fileNames = workspaceStore(fileNameTables, (database) => new FileNameStore(database));

export const timestampReader = (context: Context, task: Task): TimestampReads =>
  timestampReads(ebsiReader(context), readOptions(task));

export const dataOf = ({ data }: TimestampReply) => timestampData.readText(bytesOfHex(data).toString());

function noteOf(reply: TimestampReply): string | undefined {
  const own = dataOf(reply);
  return (own ? own.note : bytesOfHex(reply.data).toString())?.slice(0, LONGEST_NOTE) || undefined;
}

export const heldAlgorithms = (context: Context): HashAlgorithm[] | undefined =>
  algorithmCopies(context).get('')?.value;

export async function copyAlgorithms(context: Context, task: Task): Promise<HashAlgorithm[]> {
  const algorithms = (await timestampReader(context, task).algorithms()).sort((one, other) => one.id - other.id);
  algorithmCopies(context).put('', algorithms, context.now());
  return algorithms;
}

/** Asks the network, and gives what the mirror then holds: nothing, the timestamp, or one that is now missing. */
export async function copyTimestamp(
  context: Context,
  id: string,
  task: Task,
): Promise<Copy<HeldTimestamp> | undefined> {
  const reply = await unlessDenied(timestampReader(context, task).timestamp(id), () =>
    timestampCopies(context).get(id),
  );
  if (reply) {
    const { by: address, at, hash, transaction } = reply;
    const data = dataOf(reply);
    const held = timestampCopies(context).get(id)?.value;
    const isSame = held?.transaction === transaction && held.by === address && held.did === data?.by;
    const known = isSame ? held.did : undefined;
    const did = known ?? (await confirmSigner(context, { address, claimed: data?.by, at }, task));
    // A slot only leads to a journal's head, which has a timestamp of its own.
    const tags = data?.head ? [] : [TAGS.shown, data?.anchor && TAGS.anchor];
    const note = noteOf(reply)?.replace(/\p{Cc}/gu, ' ');
    const words = [...tags, hash, restTimestampId(id), address, did, transaction, note].join(' ');
    timestampCopies(context).put(id, { ...reply, did }, context.now(), { dated: at, words });
  } else timestampCopies(context).markMissing(id, context.now());
  return timestampCopies(context).get(id);
}

export function heldTimestamp(context: Context, hash: string): Timestamp | undefined {
  const copy = timestampCopies(context).get(timestampIdOf(hash));
  return copy && !copy.missingSince ? timestampDescriber(context)(copy) : undefined;
}

export function timestampDescriber(context: Context): (copy: Copy<HeldTimestamp>) => Timestamp {
  const accounts = accountsOf(context);
  return ({ id, value, ...seen }) => {
    const { hash, at, block, transaction } = value;
    return {
      id: restTimestampId(id),
      hash,
      algorithm: HASH_FUNCTION_NAMES.find((name) => HASH_FUNCTIONS[name].code === value.code),
      at,
      block,
      transaction,
      by: accounts.signer(value.by, value.did),
      anchor: dataOf(value)?.anchor,
      note: noteOf(value),
      fileName: fileNames(context).find(hash),
      ...seen,
    };
  };
}
