import { isDeepStrictEqual } from 'node:util';
import type { MessagePort } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { messageOf } from '@shared/errors/index';
import { unavailable } from '@trust/evidence';
import type { Question } from '../sources';

// The main thread alone reads the network and the mirror, and so alone decides what is fresh.

const MAX_CHARACTERS = 24_000_000;

type Ask = (question: Question) => Promise<object>;

/** The main thread's end. */
export function answerOn(port: MessagePort, ask: Ask): void {
  port.on('message', async ({ id, question }: { id: number; question: Question }) => {
    port.postMessage({ id, answer: await ask(question).catch((error: unknown) => unavailable(messageOf(error))) });
  });
}

/** A worker's end. An unchanged answer stays the same object, so that its keys need not be imported again. */
export function askThrough(port: MessagePort): Ask {
  const earlier = new LRUCache<string, object>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: (answer, key) => key.length + JSON.stringify(answer).length,
  });
  const waiting = new Map<number, (answer: object) => void>();
  let lastId = 0;
  port.on('message', ({ id, answer }: { id: number; answer: object }) => waiting.get(id)?.(answer));

  return async (question) => {
    const id = ++lastId;
    port.postMessage({ id, question });
    const answer = await new Promise<object>((resolve) => waiting.set(id, resolve));
    waiting.delete(id);
    const key = JSON.stringify(question);
    const known = earlier.get(key);
    if (known && isDeepStrictEqual(known, answer)) return known;
    earlier.set(key, answer);
    return answer;
  };
}
