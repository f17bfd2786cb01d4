import { MAX_DOCUMENT_BYTES } from '@shared/api/dids';
import type { FileHandle } from '@shared/api/operation';
import { messageOf, TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { isObject, refuseDeepNesting } from '@trust/json';
import type { JsonObject } from '@trust/records';
import type { Context } from '../context';
import { fileExchange } from './exchange';
import { readUserText, withoutCodeFence } from './user-files';

/** A JSON object that was pasted or chosen as a file. */
export async function readJsonObject(
  context: Context,
  source: string | FileHandle,
  what: string,
  { maxBytes = MAX_DOCUMENT_BYTES, code = 'INVALID_INPUT' }: { maxBytes?: number; code?: ErrorCode } = {},
): Promise<JsonObject> {
  const name = typeof source === 'string' ? what : source.name;
  const text =
    typeof source === 'string' ? source : await readUserText(fileExchange(context).pathOf(source), maxBytes, name);
  let json: unknown;
  const bare = withoutCodeFence(text);
  try {
    json = JSON.parse(bare);
  } catch (error) {
    // Only the position is taken: the parser's message quotes the text.
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` at line ${bare.slice(0, Number(position)).split('\n').length}` : '';
    throw new TrustdeskError(code, bare.trim() ? `${name} is not JSON, or is cut off${where}.` : `${name} is empty.`);
  }
  if (!isObject(json)) throw new TrustdeskError(code, `${name} is not a JSON object.`);
  refuseDeepNesting(json, name);
  return json;
}
