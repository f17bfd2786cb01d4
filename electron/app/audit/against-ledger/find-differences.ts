import { isDeepStrictEqual } from 'node:util';
import type { LedgerEvent } from '@shared/ledger-events';
import type { LedgerDifference } from '@shared/register';
import { iso } from '@shared/time';
import { Mirror } from '@store/mirror/mirror';
import { gapKey, type RecordKey, type RecordKind } from '@store/mirror/records';
import { compareList } from './compare-lists';
import { compareAttribute, compareDocument, compareLatest } from './compare-records';
import { Comparison, hasLookedFor } from './comparison';

function twinOf({ ledger }: Mirror, event: LedgerEvent): LedgerEvent | undefined {
  const content = ({ kind, did, item, name, args, sender }: LedgerEvent) => [kind, did, item, name, args, sender];
  return ledger.ofTransaction(event.transaction).find((other) => isDeepStrictEqual(content(other), content(event)));
}

function compareLogs(comparison: Comparison): void {
  const { snapshot, own } = comparison;
  if (!comparison.cursor || !own.ledger.cursor()) return;
  for (const event of own.ledger.events())
    if (!twinOf(snapshot, event) && hasLookedFor(comparison.cursor, event))
      comparison.lacks(event, `The ledger logs ${event.name}`, event);
  for (const event of snapshot.ledger.events()) {
    const real = twinOf(own, event);
    if (!real && !hasLookedFor(own.ledger.cursor(), event))
      comparison.note('undated', event, `Your mirror has not looked for its ${event.name}.`, event.transaction);
    else if (!real)
      comparison.note('added', event, `The ledger has no such log as its ${event.name}.`, event.transaction);
    else if (real.time !== event.time || real.block !== event.block) {
      const message = `The snapshot says ${iso(event.time)}, block ${event.block}; the ledger ${iso(real.time)}, block ${real.block}.`;
      comparison.note('redated', event, message, event.transaction);
    }
  }
}

/** Of any version, since a verdict about the past rests on those that were replaced. */
function keysOf<Kind extends RecordKind>(comparison: Comparison, kind: Kind): RecordKey<Kind>[] {
  const { snapshot, own } = comparison;
  const all = [snapshot, own].flatMap(({ records }) => records.keysEverHeld(kind));
  return [...new Map(all.map((key) => [`${key.did} ${key.item}`, key])).values()].filter((key) => {
    const hasGap = [key, { ...key, item: '' }].some((of) => own.records.get(gapKey(of))?.value);
    if (hasGap) comparison.note('undated', key, 'The node does not serve this record.');
    return !hasGap;
  });
}

function compare(snapshot: Mirror, own: Mirror): LedgerDifference[] {
  const comparison = new Comparison(snapshot, own);
  for (const key of keysOf(comparison, 'attribute')) compareAttribute(comparison, key);
  for (const key of [...keysOf(comparison, 'did'), ...keysOf(comparison, 'did-at')]) compareDocument(comparison, key);
  for (const kind of ['issuer', 'proxy', 'schema', 'policies'] as const)
    for (const key of keysOf(comparison, kind)) compareLatest(comparison, key);
  for (const key of keysOf(comparison, 'status-list')) compareList(comparison, key);
  for (const alias of snapshot.records.ofKind('alias')) {
    const real = own.records.attributeIdOf(alias.did, alias.item);
    if (real !== alias.value?.attributeId)
      comparison.note(real ? 'added' : 'undated', alias, 'The ledger does not give that attribute this id.');
  }
  compareLogs(comparison);
  return comparison.differences;
}

export const differencesFromLedger = (files: { snapshot: string; own: string }): Promise<LedgerDifference[]> =>
  Mirror.read(files.snapshot, (snapshot) => Mirror.read(files.own, (own) => compare(snapshot, own)));
