import type { LedgerEvent } from '@shared/ledger-events';
import { isoOf } from '../time';
import { messageAndFacts, says, shown } from '../words';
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
    const term = isStart ? says`be valid from ${{ since: stated }}` : says`have ended at ${{ until: stated }}`;
    const said = messageAndFacts(says`At ${{ date: timeText(time) }}, its key ${{ keyId: key }} was said to ${term}.`);
    return { rule: 'key-backdated', did, attributeId: null, ...said, evidence: { key, stated, transaction } };
  });
}

/** A time in which someone else held one of a DID's keys, or all of them. */
export interface Theft {
  did: string;
  /** In full, as a token's `kid` names it. Without one, it is every key. */
  keyId?: string;
  accounts: string[];
  from: number;
  declared: Pick<LedgerEvent, 'time' | 'transaction'>;
  /** The transactions by which the owner took control back. The stolen key itself had to sign them. */
  recovery: string[];
}

/** A key's end is a whole second, and a write that was sent before it may be mined in the next. */
const PRECISION_MS = 1000;

const accountsIn = (events: readonly LedgerEvent[]): string[] =>
  events.flatMap(({ args }) => args.account?.toString() ?? []);

/** The registry ends a key with "expired", and with "revoked" one that is no longer safe. `events` are one DID's. */
export function stolenKeys(events: readonly LedgerEvent[]): Theft[] {
  const ofKey = (id: unknown) => events.filter(({ args }) => args.vMethodId === id);
  return events.flatMap((declared) => {
    const { name, did, args, sender } = declared;
    if (name !== 'VerificationMethodRevoked') return [];
    const accounts = accountsIn(ofKey(args.vMethodId));
    const successor = !accounts.includes(sender) && events.find((added) => added.args.account === sender);
    const recovery = [declared, ...(successor ? ofKey(successor.args.vMethodId) : [])].map(
      ({ transaction }) => transaction,
    );
    return {
      did,
      keyId: `${did}#${String(args.vMethodId)}`,
      accounts,
      from: Number(args.notAfter) * 1000,
      declared,
      recovery,
    };
  });
}

/** An accreditation that was revoked as compromised since a time. `events` are those of its holder's DID. */
export function compromise(did: string, events: readonly LedgerEvent[], from: number, declared: LedgerEvent): Theft {
  const recovery = stolenKeys(events).flatMap((theft) => theft.recovery);
  return { did, accounts: accountsIn(events), from, declared, recovery: [declared.transaction, ...recovery] };
}

type Write = Pick<Found, 'did' | 'attributeId'> & Pick<LedgerEvent, 'time' | 'transaction'>;

export function writtenWith(theft: Theft, { did, attributeId, time, transaction }: Write): Found[] {
  const { keyId, from, declared, recovery } = theft;
  if (time <= from + PRECISION_MS || time > declared.time || recovery.includes(transaction)) return [];
  const key = shown(keyId ?? theft.did);
  const means = keyId
    ? says`${{ keyId }}, which was later revoked as of`
    : says`a key of ${{ did: key }}, which was later declared compromised since`;
  const said = messageAndFacts(
    says`Written at ${{ date: timeText(time) }} with ${means} ${{ since: timeText(from) }}.`,
  );
  const evidence = { key, transaction, revokedIn: declared.transaction };
  return [{ rule: 'stolen-key', did, attributeId, ...said, evidence }];
}
