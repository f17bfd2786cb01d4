import { parentPort } from 'node:worker_threads';
import { TrustdeskError } from '@shared/errors/index';
import type { ScanAnswer, ScanRequest } from './scanner';

async function scan({ kind, bytes, name }: ScanRequest): Promise<ScanAnswer> {
  const read = kind === 'pdf' ? (await import('./pdf')).scanPdf : (await import('./picture')).scanPicture;
  try {
    return { result: await read(bytes, name) };
  } catch (error) {
    if (error instanceof TrustdeskError) return { error: error.toJSON() };
    const message = `${name} cannot be read: it is damaged, cut off, or unpacks to too much.`;
    return { error: { code: 'FILE_UNREADABLE', message, remedy: 'Ask for the file again, or for the token itself.' } };
  }
}

parentPort?.on(
  'message',
  (request: ScanRequest) => void scan(request).then((answer) => parentPort?.postMessage(answer)),
);
