import pLimit from 'p-limit';

const READS_AT_ONCE = 8;

/** Reads a few at a time, and starts no more once one has failed. */
export function readInParallel<Item, Read>(items: Iterable<Item>, read: (item: Item, index: number) => Promise<Read>) {
  const limit = pLimit(READS_AT_ONCE);
  return limit.map(items, read).finally(() => limit.clearQueue());
}
