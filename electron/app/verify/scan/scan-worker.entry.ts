import { scanPdf } from './pdf';
import { scanPicture } from './picture';
import { Refusal } from './refusal';
import type { ScanAnswer, ScanRequest } from './scanner';

export default async function scan(request: ScanRequest): Promise<ScanAnswer> {
  try {
    return { result: await (request.kind === 'pdf' ? scanPdf : scanPicture)(request) };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.body };
    const message = `${request.name} cannot be read: it is damaged, cut off, or unpacks to too much.`;
    return { error: { code: 'FILE_UNREADABLE', message, remedy: 'Ask for the file again, or for the token itself.' } };
  }
}
