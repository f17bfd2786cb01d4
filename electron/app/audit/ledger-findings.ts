import { HeldEvidence } from '@app/mirror/held/held-evidence';
import type { FindingCode } from '@shared/findings';
import { AttributeTree } from '@store/mirror/attribute-tree';
import { datedFilings, didsWithKeyChanges, type DatedFiling } from '@store/mirror/history-queries';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { rowsByIds } from '@store/mirror/register';
import { lackOfEntitlement } from '@trust/audit/audit-entitlement';
import { datesSetBack, DATING_SLACK_MS, stolenKeys, writtenWith } from '@trust/audit/audit-key-events';
import type { Found } from '@trust/audit/finding';
import { createCheckContext } from '@trust/checks/context';
import type { CompiledSchemas } from '@trust/schema-validator';
import { createVerifierState } from '@trust/verifier';
import type { Share } from './audit-share';

const LAPSE_WORDS: Partial<Record<FindingCode, string>> = {
  ACCREDITATION_REVOKED: 'was revoked',
  ACCREDITATION_EXPIRED: 'had expired',
  ACCREDITATION_EXCEEDED: 'did not cover it',
};

function* keyFindings(mirror: Mirror, moment: number, filings: DatedFiling[]): Generator<Found> {
  const stolen = [];
  for (const did of didsWithKeyChanges(mirror, DATING_SLACK_MS)) {
    const events = mirror.ledger.ofRecord(recordKey('did', did)).filter(({ time }) => time <= moment);
    yield* datesSetBack(events);
    stolen.push(...stolenKeys(events));
  }
  for (const key of stolen) {
    for (const filing of filings) if (filing.keyId === key.keyId) yield* writtenWith(key, filing);
    for (const event of key.account ? mirror.ledger.events({ from: key.from, to: key.declared.time }) : []) {
      if (event.sender !== key.account) continue;
      const did = event.did || key.declared.did;
      yield* writtenWith(key, { ...event, did, attributeId: event.kind === 'attribute' ? event.item : null });
    }
  }
}

/** Judges the chain above an accreditation at the time of its filing, unless that chain was plainly in force. */
function entitlementChecker(mirror: Mirror, { moment, now, source, network }: Share, schemas: CompiledSchemas) {
  const today = new AttributeTree(mirror, moment, now);
  const periods = new Map<string, [from: number, until: number]>();
  const answers = new Map<string, FindingCode | undefined>();
  const pathOf = (tree: AttributeTree, parent: string) => {
    const row = tree.byKey(parent);
    return row ? tree.pathTo(row).rows : [];
  };
  const sinceOf = (recordId: number): number => mirror.records.byId(recordId)?.since ?? 0;
  /** When the chain was in force, just as it stands today. */
  const periodOf = (parent: string): [number, number] => {
    const path = pathOf(today, parent);
    const starts = path.map((row) => Math.max(sinceOf(row.recordId), row.validFrom ?? 0));
    const ends = path.map((row) => (row.filing === 'filed' ? (row.validUntil ?? Infinity) : 0));
    const period: [number, number] = [Math.max(0, ...starts), Math.min(...ends)];
    periods.set(parent, period);
    return period;
  };

  return async ({ recordId, time }: DatedFiling): Promise<FindingCode | undefined> => {
    const [row] = rowsByIds(mirror, [recordId]);
    if (!row?.parent) return undefined;
    const [from, until] = periods.get(row.parent) ?? periodOf(row.parent);
    if (from <= time && time <= until) return undefined;

    const then = new AttributeTree(mirror, time, time);
    const path = pathOf(then, row.parent);
    const filed = mirror.records.byId<'attribute'>(recordId)?.value;
    // Times cannot order what happened within one second, and an undated chain may have been in force long before.
    const timeOf = (above: { recordId: number }) => mirror.ledger.ofVersion(above.recordId)?.time;
    const isUndated = pathOf(today, row.parent).some((above) => timeOf(above) === undefined);
    if (!filed || isUndated || path.some((above) => (timeOf(above) ?? time) >= time)) return undefined;
    // One walk clears all that were filed alike under the same revisions.
    const alike = JSON.stringify([path.map((above) => [above.recordId, then.isInDate(above)]), row.role, row.types]);
    if (answers.has(alike) && !answers.get(alike)) return undefined;
    const at = new Date(time);
    const verifier = createVerifierState(new HeldEvidence(() => mirror, { source, network, at }), { schemas });
    const lack = await lackOfEntitlement(
      createCheckContext(verifier, { now: new Date(Math.max(now, time)), at }),
      filed,
    );
    if (!answers.get(alike)) answers.set(alike, lack);
    return lack;
  };
}

/** What only the ledger's own dates can show. */
export async function findingsInLedger(mirror: Mirror, share: Share, schemas: CompiledSchemas): Promise<Found[]> {
  const filings = datedFilings(mirror, share.moment);
  const findings = [...keyFindings(mirror, share.moment, filings)];
  const lackAtFiling = entitlementChecker(mirror, share, schemas);
  for (const filing of filings) {
    const check = await lackAtFiling(filing);
    if (!check) continue;
    const { did, attributeId, time, transaction } = filing;
    const lapse = LAPSE_WORDS[check] ?? 'was not in force yet';
    const message = `When it was filed, at ${new Date(time).toISOString()}, an accreditation above it ${lapse}.`;
    findings.push({ rule: 'not-entitled', did, attributeId, message, evidence: { check, transaction } });
  }
  return findings;
}
