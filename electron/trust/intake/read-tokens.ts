import { Buffer } from 'node:buffer';
import { getBOMEncoding, legacyHookDecode, TextDecoder } from '@exodus/bytes/encoding-lite.js';
import { CBOR_HEAD_LENGTH, isCborToken } from '../formats/cbor-text';
import { LIMITS } from '../limits';
import { foundAt, type FoundToken } from './found-token';
import { TokenSplitter } from './splitter';

export type { FoundToken };

/** Takes text in pieces of any size, and gives each token once it is known to be whole. */
class TextReader {
  readonly #splitter = new TokenSplitter();
  #partial = '';
  #endedWithReturn = false;

  write(piece: string): FoundToken[] {
    if (piece === '') return [];
    const text = this.#endedWithReturn && piece.startsWith('\n') ? piece.slice(1) : piece;
    this.#endedWithReturn = piece.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    const rest = lines.pop() ?? '';
    for (const line of lines) {
      this.#splitter.addLine(this.#join(line));
      this.#partial = '';
    }
    this.#partial = this.#join(rest);
    return this.#splitter.take();
  }

  end(): FoundToken[] {
    this.#splitter.addLine(this.#partial);
    return this.#splitter.end();
  }

  #join(text: string): string {
    const room = LIMITS.envelopeLength + 1 - this.#partial.length;
    return this.#partial + (text.length > room ? text.slice(0, room) : text);
  }
}

/** A COSE message or an mdoc that was saved as its bytes. */
function foundInBytes(bytes: Uint8Array): FoundToken[] {
  return [foundAt(1, Buffer.from(bytes.subarray(0, LIMITS.tokenLength)).toString('base64url'))];
}

/** The tokens in a paste or a file, however they are quoted, wrapped or encoded. Empty only if the input is blank. */
export function readTokens(input: string | Uint8Array): FoundToken[] {
  if (typeof input !== 'string' && isCborToken(input)) return foundInBytes(input);
  const reader = new TextReader();
  const text = typeof input === 'string' ? input : legacyHookDecode(input);
  return [...reader.write(text), ...reader.end()];
}

const LONGEST_MARK = 3;

/** The same for a file of any length, in constant memory. It yields the tokens that each chunk completes. */
export async function* streamTokens(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<FoundToken[]> {
  const reader = new TextReader();
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let head: Uint8Array = new Uint8Array();
  for await (let chunk of chunks) {
    if (!decoder) {
      chunk = head = Buffer.concat([head, chunk]);
      // Only what does not begin as ASCII waits for more, so that a pipe of tokens is answered at once.
      if (head.length < ((head[0] ?? 0) < 0x80 ? LONGEST_MARK : CBOR_HEAD_LENGTH)) continue;
      if (isCborToken(head)) {
        if (head.length > LIMITS.tokenLength) break;
        continue;
      }
      decoder = new TextDecoder(getBOMEncoding(head) ?? 'utf-8');
    }
    const found = reader.write(decoder.decode(chunk, { stream: true }));
    if (found.length > 0) yield found;
  }
  if (!decoder && isCborToken(head)) return yield foundInBytes(head);
  const rest = [...reader.write(decoder ? decoder.decode() : legacyHookDecode(head)), ...reader.end()];
  if (rest.length > 0) yield rest;
}
