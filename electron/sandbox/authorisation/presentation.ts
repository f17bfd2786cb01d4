import { LRUCache } from 'lru-cache';
import { isObject, listOf, stringsOf } from '@trust/json';
import { tryDecodeJws, type Jws } from '@trust/jws/decode';
import { clockSeconds } from '../chain/node';
import { insist } from '../credentials/signature';

export const MAX_LIFETIME_SECONDS = 300;

export const credentialsIn = ({ payload: { vp } }: Jws): unknown[] =>
  listOf(isObject(vp) ? vp.verifiableCredential : []);

export function hasType(token: unknown, types: string[]): boolean {
  const vc = tryDecodeJws(String(token))?.payload.vc;
  return isObject(vc) && stringsOf(vc.type).some((type) => types.includes(type));
}

export function requireShortLife({ payload: { exp } }: Jws): void {
  insist(typeof exp === 'number', 'The vp_token must contain an expiration time.');
  insist(exp >= clockSeconds(), 'The vp_token has expired.');
  insist(
    exp <= clockSeconds() + MAX_LIFETIME_SECONDS,
    'The vp_token must not have an expiration time of more than 5 minutes in the future.',
  );
}

export class Nonces {
  readonly #spent = new LRUCache<string, true>({ max: 100_000, ttl: MAX_LIFETIME_SECONDS * 1000 });

  /** It is spent even when a later check fails. */
  spend({ payload: { nonce } }: Jws): void {
    insist(nonce, 'The vp_token must contain a nonce in order to prevent replay attacks.');
    insist(!this.#spent.has(String(nonce)), 'The vp_token contains a nonce which has already been used.');
    this.#spent.set(String(nonce), true);
  }
}
