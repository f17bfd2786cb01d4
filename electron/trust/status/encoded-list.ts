import { textOf, valueAt } from '../json';
import { tryDecodeJws } from '../jws/decode';
import { LIMITS } from '../limits';

/** A status list's bits, which stay the same when it is signed again. Anything else stands for itself. */
export function encodedListOf(token: string): string {
  const payload = token.length <= LIMITS.tokenLength ? tryDecodeJws(token)?.payload : undefined;
  return textOf(valueAt(payload?.vc ?? payload, 'credentialSubject.encodedList')) ?? token;
}
