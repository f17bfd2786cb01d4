import type { LedgerEvent } from '@shared/ledger-events';
import { shown } from '../checks/findings';
import { isoOf } from '../time';
import type { Found } from './finding';

/** A date is chosen before its transaction is mined, and by another clock. */
export const DATING_SLACK_MS = 5 * 60_000;

const timeText = (milliseconds: number): string => isoOf(Math.floor(milliseconds / 1000));

/**
 * A key's dates are the caller's word, and only the block says when they were given. `events` are one DID's. A start
 * counts from the registration at the earliest, as nothing can have rested on the DID before that.
 */
export function datesSetBack(events: readonly LedgerEvent[]): Found[] {
  const registeredAt = events[0]?.time ?? 0;
  return events.flatMap(({ did, args, time, transaction }) => {
    const [start, end] = [Number(args.notBefore) * 1000, Number(args.notAfter) * 1000];
    const isStart = Math.max(start, registeredAt) < time - DATING_SLACK_MS;
    if (!isStart && !(end < time - DATING_SLACK_MS)) return [];
    const key = shown(String(args.vMethodId));
    const stated = timeText(isStart ? start : end);
    const message = `At ${timeText(time)}, its key ${key} was said to ${isStart ? 'be valid from' : 'have ended at'} ${stated}.`;
    return { rule: 'key-backdated', did, attributeId: null, message, evidence: { key, stated, transaction } };
  });
}

export interface StolenKey {
  /** In full, as a token's `kid` names it. */
  keyId: string;
  account?: string;
  from: number;
  declared: LedgerEvent;
}

/** The registry ends a key with "expired", and with "revoked" one that is no longer safe. */
export function stolenKeys(events: readonly LedgerEvent[]): StolenKey[] {
  return events.flatMap((declared) => {
    const { name, did, args, time } = declared;
    const from = Number(args.notAfter) * 1000;
    if (name !== 'VerificationMethodRevoked' || from >= time - DATING_SLACK_MS) return [];
    const account = events.find((added) => added.args.vMethodId === args.vMethodId && added.args.account)?.args.account;
    return { keyId: `${did}#${String(args.vMethodId)}`, account: account?.toString(), from, declared };
  });
}

type Write = Pick<Found, 'did' | 'attributeId'> & Pick<LedgerEvent, 'time' | 'transaction'>;

export function writtenWith(
  { keyId, from, declared }: StolenKey,
  { did, attributeId, time, transaction }: Write,
): Found[] {
  if (time < from || time > declared.time || transaction === declared.transaction) return [];
  const key = shown(keyId);
  const message = `Written at ${timeText(time)} with ${key}, which was later revoked as of ${timeText(from)}.`;
  const evidence = { key, transaction, revokedIn: declared.transaction };
  return [{ rule: 'stolen-key', did, attributeId, message, evidence }];
}
