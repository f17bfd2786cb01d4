import { Buffer } from 'node:buffer';
import type { Context, Task } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { decodeText } from '@app/workspace/files/user-files';
import { inWorker } from '@app/workspace/in-worker';
import { guardedFetch, type Guard } from '@net/guarded-fetch';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { SignerPin } from '@store/trusted-lists';
import { readIssue, type Issue } from './read-issue';

const LIST_BYTES = 16 * 1024 * 1024;
const TIMEOUT_MS = 60_000;
/** A shorter list is read before a worker would have started. */
const WORKER_FROM_CHARACTERS = 64 * 1024;

/** Gets issues of lists, and checks their signatures. `pins` serve a list that does not bring its signer's certificate. */
export interface ListReader {
  fromFile(file: FileHandle, pins: SignerPin[]): Promise<Issue>;
  /** Only an address that the user gave may be on a private network. */
  fromUrl(url: string, pins: SignerPin[], namedBy: 'user' | 'list'): Promise<Issue>;
  task: Task;
}

export function listReader(context: Context, task: Task, wiring: Pick<Guard, 'resolve' | 'connect'> = {}): ListReader {
  const read = (text: string, pins: SignerPin[]): Promise<Issue> =>
    text.length < WORKER_FROM_CHARACTERS
      ? readIssue({ text, pins })
      : inWorker<typeof readIssue>('readIssue', { text, pins }, task);
  return {
    task,
    fromFile: async (file, pins) => read(await readSourceText(context, file, LIST_BYTES), pins),
    async fromUrl(url, pins, namedBy) {
      const { status, body } = await guardedFetch(
        { url, binary: true, signal: task.signal, headers: { accept: '*/*' } },
        {
          ...wiring,
          env: context.env,
          allows: () => true,
          allowsHttp: true,
          isConfigured: ({ origin }) => namedBy === 'user' && origin === new URL(url).origin,
          maxBytes: LIST_BYTES,
          timeoutMs: TIMEOUT_MS,
        },
      );
      if (status === 200) return read(decodeText(Buffer.from(body, 'base64')), pins);
      throw new TrustdeskError('HOST_UNAVAILABLE', `${new URL(url).host} answered with HTTP ${status}.`);
    },
  };
}
