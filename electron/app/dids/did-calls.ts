import type { Actor, Json } from '@shared/review';
import { DAY_SECONDS } from '@shared/time';
import { canonicalJwk, pointOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';
import { secondsOf } from '@trust/time';
import type { Context } from '../context';
import type { OutputReference, TransactionStep } from '../jobs/proposal';

/** The ledger's clock may be behind ours, and a key that is not valid yet controls nothing. */
const BACKDATE_SECONDS = 600;
const KEY_LIFE_SECONDS = 10 * 365 * DAY_SECONDS;

export function newKeyPeriod(context: Context): { notBefore: number; notAfter: number } {
  const now = secondsOf(context.now());
  return { notBefore: now - BACKDATE_SECONDS, notAfter: now + KEY_LIFE_SECONDS };
}

export function keyArguments({ id, publicJwk }: { id: string; publicJwk: PublicJwk }) {
  const isSecp256k1 = publicJwk.crv === 'secp256k1';
  const bytes = isSecp256k1 ? pointOf(publicJwk) : Buffer.from(canonicalJwk(publicJwk));
  return { vMethodId: id, publicKey: `0x${bytes.toString('hex')}`, isSecp256k1 };
}

/** Known now, or given by an earlier step. */
export type Seconds = number | OutputReference;

export type DidWrite = (title: string, method: string, args: Record<string, Json>) => TransactionStep;

/** Makes the steps by which `signer` changes `did`, with a certain key where one is named. */
export function didWriter(signer: Actor, did: string, keyId?: string): DidWrite {
  return (title, method, args) => ({
    kind: 'transaction',
    title,
    signer: { did: signer.did, name: signer.name },
    call: { service: 'didRegistry', method, args: { did, ...args } },
    ...(keyId && { keyId }),
  });
}
