import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import type { JsonObject } from '@trust/records';
import type { Context } from '../context';
import { readJsonObject } from './read-json';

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
