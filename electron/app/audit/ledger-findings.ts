import { HeldEvidence } from '@app/mirror/held/held-evidence';
import { statedEnding } from '@app/mirror/held/past';
import type { FindingCode } from '@shared/findings';
import { iso } from '@shared/time';
import { AttributeTree, type AttributeRow } from '@store/mirror/attribute-tree';
import { datedFilings, didsWithChanges, parentsCited, type DatedFiling } from '@store/mirror/history-queries';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { rowsByIds } from '@store/mirror/register';
import { revisionsOf } from '@store/mirror/revisions';
import { lackOfEntitlement } from '@trust/audit/audit-entitlement';
import {
  compromise,
  datesSetBack,
  DATING_SLACK_MS,
  stolenKeys,
  writtenWith,
  type Theft,
} from '@trust/audit/audit-key-events';
import type { Found } from '@trust/audit/finding';
import { createCheckContext } from '@trust/checks/context';
import { statementsIn } from '@trust/endings/statement';
import type { CompiledSchemas } from '@trust/schema-validator';
import { createVerifierState } from '@trust/verifier';
import { says } from '@trust/words';
import type { Share } from './audit-share';

const LAPSE_WORDS: Partial<Record<FindingCode, string>> = {
  ACCREDITATION_REVOKED: 'was revoked',
  ACCREDITATION_EXPIRED: 'had expired',
  ACCREDITATION_EXCEEDED: 'did not cover it',
};

/** Of those that a DID has stated to be compromised. */
function* compromisesStatedBy(mirror: Mirror, accreditor: string): Generator<Theft> {
  const document = mirror.records.get(recordKey('did', accreditor))?.value;
  for (const statement of document ? statementsIn(document).values() : []) {
    if (statement?.ending.kind !== 'compromised') continue;
    const did = statement.subject;
    const revisions = mirror.records.ofDid('attribute', did).flatMap(({ item }) => revisionsOf(mirror, did, item));
    for (const { revision, act, event } of revisions) {
      const ending = act === 'revoked' ? statedEnding(mirror, did, revision) : undefined;
      const since = ending?.kind === 'compromised' && (ending.since ?? statement.ending.since);
      if (event && since)
        yield compromise(did, mirror.ledger.ofRecord(recordKey('did', did)), Date.parse(since), event);
    }
  }
}

function* keyFindings(mirror: Mirror, moment: number): Generator<Found> {
  const thefts: Theft[] = [];
  for (const did of didsWithChanges(mirror, DATING_SLACK_MS)) {
    const events = mirror.ledger.ofRecord(recordKey('did', did)).filter(({ time }) => time <= moment);
    yield* datesSetBack(events);
    thefts.push(
      ...stolenKeys(events),
      ...[...compromisesStatedBy(mirror, did)].filter(({ declared }) => declared.time <= moment),
    );
  }
  if (thefts.length === 0) return;
  const signers = JSON.stringify(thefts.map(({ did }) => did));
  const filings = datedFilings(mirror, moment, 'accredited_by IN (SELECT value FROM json_each(@signers))', { signers });
  const sent = mirror.ledger.sentBy(thefts.flatMap(({ accounts }) => accounts));
  for (const theft of thefts) {
    for (const filing of filings)
      if (theft.keyId ? filing.keyId === theft.keyId : filing.signer === theft.did) yield* writtenWith(theft, filing);
    for (const event of sent.filter(({ sender }) => theft.accounts.includes(sender))) {
      const attributeId = event.kind === 'attribute' ? event.item : null;
      yield* writtenWith(theft, { ...event, did: event.did || theft.did, attributeId });
    }
  }
}

function pathOf(tree: AttributeTree, parent: string): AttributeRow[] {
  const row = tree.byKey(parent);
  return row ? tree.pathTo(row) : [];
}

/** The accreditations that were filed before their chain stood as it does today, or while it was out of date. */
function* doubtfulFilings(today: AttributeTree): Generator<DatedFiling> {
  const { mirror, moment } = today;
  const sinceOf = mirror.prepare<number>('SELECT since FROM attribute WHERE record_id = ?').pluck();
  for (const parent of parentsCited(mirror)) {
    const path = pathOf(today, parent);
    const from = Math.max(0, ...path.map((row) => Math.max(sinceOf.get(row.recordId) ?? 0, row.validFrom ?? 0)));
    const to = Math.min(...path.map((row) => (row.filing === 'filed' ? (row.validUntil ?? Infinity) : 0)));
    yield* datedFilings(mirror, moment, 'parent = @parent AND since NOT BETWEEN @from AND @to', { parent, from, to });
  }
}

/** Judges the chain above an accreditation at the time of its filing. */
function entitlementChecker(today: AttributeTree, { now, source, network }: Share, schemas: CompiledSchemas) {
  const { mirror } = today;
  const answers = new Map<string, FindingCode | undefined>();

  return async ({ recordId, time }: DatedFiling): Promise<FindingCode | undefined> => {
    const [row] = rowsByIds(mirror, [recordId]);
    if (!row?.parent) return undefined;
    const then = new AttributeTree(mirror, time, time);
    const path = pathOf(then, row.parent);
    const filed = mirror.records.byId<'attribute'>(recordId)?.value;
    // Times cannot order what happened within one second, and an undated chain may have been in force long before.
    const timeOf = (above: { recordId: number }) => mirror.ledger.ofVersion(above.recordId)?.time;
    const isUnordered = pathOf(today, row.parent).some((above) => (timeOf(above) ?? time) === time);
    if (!filed || isUnordered || path.some((above) => (timeOf(above) ?? time) >= time)) return undefined;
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
  const findings = [...keyFindings(mirror, share.moment)];
  const today = new AttributeTree(mirror, share.moment, share.now);
  const lackAtFiling = entitlementChecker(today, share, schemas);
  for (const filing of doubtfulFilings(today)) {
    const check = await lackAtFiling(filing);
    if (!check) continue;
    const { did, attributeId, time, transaction } = filing;
    const lapse = LAPSE_WORDS[check] ?? 'was not in force yet';
    const { message, facts } = says`When it was filed, at ${{ date: iso(time) }}, an accreditation above it ${lapse}.`;
    findings.push({ rule: 'not-entitled', did, attributeId, message, facts, evidence: { check, transaction } });
  }
  return findings;
}
