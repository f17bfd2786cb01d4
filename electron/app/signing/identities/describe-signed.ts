import { plural } from '@shared/text';
import { isObject, listOf } from '@trust/json';
import { readJsonPart } from '@trust/jws/decode';

/** Says for the journal what a JWS signing input is: its type and its parties, but none of its claims. */
export function describeSigned(signingInput: Uint8Array): { kind: string; what: string } {
  const [, encoded = ''] = Buffer.from(signingInput).toString().split('.');
  const payload = readJsonPart(encoded);
  if (!isObject(payload)) return { kind: 'token', what: 'A token' };
  const { vc, vp, aud, sub, jti } = payload;
  const audience = aud === undefined ? '' : ` for ${listOf(aud).join(', ')}`;
  if (isObject(vp)) {
    const count = listOf(vp.verifiableCredential).length;
    return { kind: 'presentation', what: `A presentation of ${plural(count, 'credential')}${audience}` };
  }
  if (!isObject(vc)) return { kind: 'token', what: `A token${audience}` };
  const type = String(listOf(vc.type).at(-1));
  if (type.includes('StatusList')) return { kind: 'status-list', what: `The status list ${String(jti)}` };
  return { kind: 'credential', what: `${type} ${String(jti)} for ${String(sub)}` };
}
