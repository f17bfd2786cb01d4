import { Refusal } from './refusal';
import type { ScanAnswer, ScanRequest } from './scanner';

export default async function scan(request: ScanRequest): Promise<ScanAnswer> {
  const read = request.kind === 'pdf' ? (await import('./pdf')).scanPdf : (await import('./picture')).scanPicture;
  try {
    return { result: await read(request) };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.body };
    const message = `${request.name} cannot be read: it is damaged, cut off, or unpacks to too much.`;
    return { error: { code: 'FILE_UNREADABLE', message, remedy: 'Ask for the file again, or for the token itself.' } };
  }
}
