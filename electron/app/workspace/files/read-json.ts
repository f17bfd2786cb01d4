import { MAX_DOCUMENT_BYTES } from '@shared/api/dids';
import type { FileHandle } from '@shared/api/operation';
import { messageOf, TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { isObject, parseJson, refuseDeepNesting } from '@trust/json';
import type { JsonObject } from '@trust/records';
import type { Context } from '../context';
import { readSourceText } from './exchange';
import { withoutCodeFence } from './user-files';

/** A JSON object that was pasted or chosen as a file. */
export async function readJsonObject(
  context: Context,
  source: string | FileHandle,
  what: string,
  { maxBytes = MAX_DOCUMENT_BYTES, code = 'INVALID_INPUT' }: { maxBytes?: number; code?: ErrorCode } = {},
): Promise<JsonObject> {
  const name = typeof source === 'string' ? what : source.name;
  const text = await readSourceText(context, source, maxBytes);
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

/** An object in a mail, whose program may have quoted it, wrapped its long lines, or put a greeting around it. */
export function jsonInMail(text: string): unknown {
  const object = text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1).replace(/\p{Cf}/gu, '');
  return parseJson(object.replaceAll('\u00a0', ' ').replace(/[\r\n][> \t]*/g, ''));
}

export interface OwnFormat {
  format: string;
  version: number;
  /** Such as "a proposal". */
  what: string;
  maxBytes: number;
  code: ErrorCode;
}

/** A JSON file that another Trustdesk wrote, once it has shown the right `format` and `version`. */
export async function readOwnFormat(context: Context, file: FileHandle, own: OwnFormat): Promise<JsonObject> {
  const json = await readJsonObject(context, file, file.name, own);
  if (json.format !== own.format) throw new TrustdeskError(own.code, `${file.name} is not ${own.what}.`);
  if (json.version === own.version) return json;
  throw new TrustdeskError(own.code, `${file.name} is of a newer Trustdesk.`, { remedy: 'Update Trustdesk.' });
}
