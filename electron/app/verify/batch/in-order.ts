/**
 * Works on several items at once and gives the results in the items' order. It reads no further ahead than `width`,
 * and never holds a finished result back to wait for more input.
 */
export async function* inOrder<Item, Result>(
  items: AsyncIterable<Item>,
  width: () => number,
  work: (item: Item) => Promise<Result>,
  signal: AbortSignal,
): AsyncGenerator<Result> {
  const input = items[Symbol.asyncIterator]();
  const underWay: Promise<Result>[] = [];
  const read = (): Promise<IteratorResult<Item>> => handled(input.next());
  let next: Promise<IteratorResult<Item>> | undefined = read();
  let interrupt = (): void => undefined;
  const onAbort = (): void => interrupt();
  signal.addEventListener('abort', onAbort);
  try {
    while (next || underWay.length > 0) {
      signal.throwIfAborted();
      const reading = underWay.length < width() ? next : undefined;
      const arrived: IteratorResult<Item> | undefined = await new Promise((resolve, reject) => {
        interrupt = () => reject(signal.reason);
        reading?.then(resolve, reject);
        underWay[0]?.then(() => resolve(undefined), reject);
      });
      if (!arrived) yield await (underWay.shift() as Promise<Result>);
      else if (arrived.done) next = undefined;
      else {
        underWay.push(handled(work(arrived.value)));
        next = read();
      }
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    // Not awaited: a read of standard input may never end.
    if (next) void handled(Promise.resolve(input.return?.()));
  }
}

/** A rejection is met when its turn comes, and must not end the process before. */
function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => undefined);
  return promise;
}
