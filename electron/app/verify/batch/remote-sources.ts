import { LRUCache } from 'lru-cache';
import type { Question, Reply, Sources } from './messages';

const MAX_CHARACTERS = 24_000_000;

interface Held {
  edition: number;
  answer: object;
}

/** Each token puts a dozen questions, and JSON is slow to write. Lengths keep one text from posing as two. */
function keyOf(method: string, args: unknown[]): string {
  let key = method;
  for (const arg of args) key += typeof arg === 'string' ? ` ${arg.length}:${arg}` : ` ${arg && JSON.stringify(arg)}`;
  return key;
}

/**
 * A worker's view of the main thread's evidence. Each chunk asks again for all that it needs, so the main thread
 * alone decides what is fresh. An unchanged answer stays the same object, which keeps the verifier's caches warm.
 */
export function remoteSources(send: (question: Question) => void): {
  sources: Sources;
  receive(reply: Reply): void;
  askAfresh(): void;
} {
  const held = new LRUCache<string, Held>({
    maxSize: MAX_CHARACTERS,
    sizeCalculation: ({ answer }, key) => key.length + JSON.stringify(answer).length,
  });
  const waiting = new Map<number, (reply: Reply) => void>();
  let asked = new Map<string, Promise<object>>();
  let lastId = 0;

  async function ask(key: string, method: keyof Sources, args: unknown[]): Promise<object> {
    const known = held.get(key);
    const id = ++lastId;
    const { edition, answer } = await new Promise<Reply>((resolve) => {
      waiting.set(id, resolve);
      send({ type: 'question', id, method, args, held: known?.edition });
    });
    if (!answer) return (known as Held).answer;
    held.set(key, { edition, answer });
    return answer;
  }

  function remote<Method extends keyof Sources>(method: Method): Sources[Method] {
    return ((...args: unknown[]) => {
      const key = keyOf(method, args);
      let answer = asked.get(key);
      if (!answer) asked.set(key, (answer = ask(key, method, args)));
      return answer;
    }) as Sources[Method];
  }

  return {
    sources: {
      didDocument: remote('didDocument'),
      formerKeys: remote('formerKeys'),
      issuer: remote('issuer'),
      attribute: remote('attribute'),
      revisions: remote('revisions'),
      timestamp: remote('timestamp'),
      statusList: remote('statusList'),
      schema: remote('schema'),
      policies: remote('policies'),
      request: remote('request'),
      listsAbout: remote('listsAbout'),
    },
    receive(reply) {
      waiting.get(reply.id)?.(reply);
      waiting.delete(reply.id);
    },
    askAfresh: () => void (asked = new Map()),
  };
}
