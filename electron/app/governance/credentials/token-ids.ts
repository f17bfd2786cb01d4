import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import { readTokens } from '@trust/intake/read-tokens';
import { isObject, textOf } from '@trust/json';
import { tryDecodeJws } from '@trust/jws/decode';
import { credentialStore } from '../status/register';
import { recoverCredential } from './recover';

/** The ids of the credentials in a file, by which the register knows them. One of ours that it lacks is filed again. */
export async function credentialIdsIn(context: Context, bytes: Uint8Array, name: string): Promise<string[]> {
  const tokens = readTokens(bytes);
  if (tokens.length === 0) throw new TrustdeskError('CREDENTIAL_UNKNOWN', `${name} is empty.`);
  const ids: string[] = [];
  for (const { token, line } of tokens) {
    const payload = tryDecodeJws(token)?.payload;
    const id = isObject(payload?.vc) ? textOf(payload.jti) : undefined;
    if (!id) throw new TrustdeskError('CREDENTIAL_UNKNOWN', `Line ${line} of ${name} is not a whole credential.`);
    if (!credentialStore(context).find(id)) await recoverCredential(context, id, token);
    ids.push(id);
  }
  return ids;
}
