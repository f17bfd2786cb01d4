import { MAX_DOCUMENT_BYTES } from '@shared/api/dids';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { isObject, parseJson, refuseDeepNesting } from '@trust/json';
import type { JsonObject } from '@trust/records';
import type { Context } from '../context';
import { fileExchange } from './exchange';
import { readUserText } from './user-files';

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
  const json = parseJson(text.trim());
  if (!isObject(json)) {
    throw new TrustdeskError(
      code,
      `${name} is ${json === undefined ? 'not JSON, or is cut off' : 'not a JSON object'}.`,
    );
  }
  refuseDeepNesting(json, name);
  return json;
}
