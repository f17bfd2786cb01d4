import { TrustdeskError } from '@shared/errors/index';
import { readTokens } from '@trust/intake/read-tokens';
import { isObject, textOf } from '@trust/json';
import { tryDecodeJws } from '@trust/jws/decode';

/** The ids of the credentials in a file, by which the register knows them. */
export function credentialIdsIn(bytes: Uint8Array, name: string): string[] {
  const tokens = readTokens(bytes);
  if (tokens.length === 0) throw new TrustdeskError('CREDENTIAL_UNKNOWN', `${name} is empty.`);
  return tokens.map(({ token, line }) => {
    const payload = tryDecodeJws(token)?.payload;
    const id = isObject(payload?.vc) ? textOf(payload.jti) : undefined;
    if (id) return id;
    throw new TrustdeskError('CREDENTIAL_UNKNOWN', `Line ${line} of ${name} is not a whole credential.`);
  });
}
