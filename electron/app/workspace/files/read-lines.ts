import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { userFileChunks } from './user-files';

export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

/** The lines of a UTF-8 or UTF-16 file that are not blank, in constant memory. One that is too long is cut. */
export async function* readLines(
  file: string,
  name: string,
  { maxBytes, maxLineLength }: { maxBytes: number; maxLineLength: number },
): AsyncGenerator<Line> {
  let decoder: TextDecoder | undefined;
  let [number, partial, endedWithReturn] = [1, '', false];
  for await (const chunk of userFileChunks(file, maxBytes, name)) {
    const text: string = (decoder ??= new TextDecoder(getBOMEncoding(chunk) ?? 'utf-8')).decode(chunk, {
      stream: true,
    });
    const [rest = '', ...begun] = (endedWithReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    endedWithReturn = text.endsWith('\r');
    partial += rest.slice(0, Math.max(0, maxLineLength - partial.length));
    for (const next of begun) {
      if (partial.trim()) yield { number, text: partial };
      [number, partial] = [number + 1, next];
    }
  }
  if (partial.trim()) yield { number, text: partial };
}
