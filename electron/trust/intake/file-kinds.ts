import { Buffer } from 'node:buffer';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { isCborToken } from '../formats/cbor-text';

export type FileKind = 'text' | 'mail' | 'har' | 'html' | 'pdf' | 'picture' | 'other';

/** Enough for all the headers that servers put before a mail's own. */
export const HEAD_LENGTH = 64 * 1024;

const MAIL_HEADER = /^(?:From \S+ .*\r?\n)?[A-Za-z][\w-]{1,70}:/;
export const HAR_START = /^\{\s*"log"\s*:\s*\{/;

const textOf = (bytes: Uint8Array, length: number): string => legacyHookDecode(bytes.subarray(0, length)).trimStart();

export function binaryKindOf(bytes: Uint8Array): 'pdf' | 'picture' | undefined {
  const start = Buffer.from(bytes.subarray(0, 16)).toString('latin1');
  if (start.startsWith('\x89PNG') || start.startsWith('\xff\xd8\xff')) return 'picture';
  return /^(\xef\xbb\xbf)?\s*%PDF-/.test(start) ? 'pdf' : undefined;
}

/** Headers that were copied from a mail program's window name no encoding, and are read as any other text. */
function isMail(text: string): boolean {
  if (!MAIL_HEADER.test(text)) return false;
  const [headers = ''] = text.split(/\r?\n\r?\n|\r\r/, 1);
  return (
    /^(MIME-Version|Content-Type|Content-Transfer-Encoding):/im.test(headers) &&
    /^(MIME-Version|From|Subject|Received):/im.test(headers)
  );
}

/** By its first bytes, whatever its name. */
export function kindOf(bytes: Uint8Array): FileKind {
  const binary = binaryKindOf(bytes);
  if (binary || isCborToken(bytes)) return binary ?? 'text';
  const text = textOf(bytes, 512);
  // No text has these control characters. Terminal colours and an old end-of-file mark are let through.
  // eslint-disable-next-line no-control-regex
  if (/[\x01-\x06\x0e-\x19]/.test(text) || /^(RIFF....WEBP|GIF8[79]a|....ftyp)/s.test(text)) return 'other';
  if (HAR_START.test(text)) return 'har';
  if (/^<(!doctype html|html|head|body|meta)\b/i.test(text)) return 'html';
  return MAIL_HEADER.test(text) && isMail(textOf(bytes, HEAD_LENGTH)) ? 'mail' : 'text';
}

/** Whether more bytes could change the kind. A whole line with a token cannot, so that a pipe is answered at once. */
export function needsMore(head: Uint8Array): boolean {
  if (head.length >= HEAD_LENGTH) return false;
  const text = textOf(head, HEAD_LENGTH);
  return text.length < 64 || (!/^.*eyJ/.test(text) && (MAIL_HEADER.test(text) || !text.includes('\n')));
}
