import { describeGap } from '@app/mirror/describe-gaps';
import { IN_DATE, type AttributeTree } from '@store/mirror/attribute-tree';
import type { Mirror } from '@store/mirror/mirror';
import { gapKey, HELD, recordKey } from '@store/mirror/records';
import type { Found } from '@trust/audit/finding';
import { messageAndFacts, says } from '@trust/words';

type Moment = Pick<AttributeTree, 'moment' | 'now'>;

/**
 * Accredited, although its DID is not registered. The order makes SQLite merge two indexes, and read no rows. Without a
 * limit, it may drop a subquery's order.
 */
function* withoutDocument({ prepare, records, syncs }: Mirror, { moment, now }: Moment): Generator<Found> {
  const dids = prepare<{ did: string }>(
    `SELECT DISTINCT did FROM (
       SELECT did FROM attribute EXCEPT SELECT did FROM record WHERE kind = 'did' AND item = '' AND present AND ${HELD}
       ORDER BY did LIMIT -1
     ) CROSS JOIN attribute USING (did) WHERE ${IN_DATE} AND ${HELD}`,
  ).all({ moment, now });
  for (const { did } of dids) {
    const key = recordKey('did', did);
    if (records.get(gapKey(key), moment)?.value) continue;
    const subject = { did, attributeId: null, evidence: {} };
    const held = records.get(key, moment);
    if (held && !records.hiddenBy(held)) {
      yield {
        ...subject,
        rule: 'no-signing-key',
        message: 'Its DID is not registered, so nothing that it signs can be verified.',
      };
    } else if (syncs.lastFinished(moment)) {
      yield { ...subject, rule: 'not-checked', message: 'Its DID document has not been mirrored yet.' };
    }
  }
}

function* proxyFindings({ prepare, records }: Mirror, { moment }: Moment): Generator<Found> {
  const withSecrets = prepare<number>(
    `SELECT id FROM record WHERE kind = 'proxy' AND ${HELD} AND json_array_length(value, '$.secrets') > 0`,
  ).pluck();
  for (const { did, item: proxyId, value } of records.byIds<'proxy'>(withSecrets.all({ moment }))) {
    if (!value) continue;
    const { prefix, secrets } = value;
    const said = says`The proxy to ${{ url: prefix }} publishes a secret: ${{ name: secrets.join(', ') }}.`;
    yield { rule: 'proxy-secret', did, attributeId: null, ...messageAndFacts(said), evidence: { proxyId, prefix } };
  }
  for (const { did, item: proxyId, value } of records.ofKind('proxy-failure', moment)) {
    const prefix = records.get(recordKey('proxy', did, proxyId), moment)?.value?.prefix ?? '';
    const said = says`The proxy to ${prefix ? { url: prefix } : 'nowhere'} does not serve its test list. ${value?.reason ?? ''}`;
    yield { rule: 'proxy-failing', did, attributeId: null, ...messageAndFacts(said), evidence: { proxyId, prefix } };
  }
}

/** What the mirror noted as it read, and no credential shows. */
export function* findingsInRecords(mirror: Mirror, when: Moment): Generator<Found> {
  yield* withoutDocument(mirror, when);
  yield* proxyFindings(mirror, when);
  for (const { did, item: attributeId, value, since } of mirror.records.ofKind('rewrite', when.moment)) {
    const attribute = mirror.records.get(recordKey('attribute', did, attributeId), since);
    const rule = attribute && mirror.records.hiddenBy(attribute) ? 'record-missing' : 'history-rewritten';
    const evidence = { noticedAt: new Date(since).toISOString() };
    yield { rule, did, attributeId, message: value?.detail ?? '', evidence };
  }
  const denied = new Set<string>();
  for (const gap of mirror.records.ofKind('gap', when.moment)) {
    // A node that denies an issuer denies each of its lists.
    if (gap.value?.isMissing && denied.has(gap.did)) continue;
    if (gap.value?.isMissing) denied.add(gap.did);
    const rule = gap.value?.isMissing ? 'record-missing' : 'not-checked';
    if (gap.did)
      yield { rule, did: gap.did, attributeId: null, message: describeGap(gap), evidence: { record: gap.item } };
  }
}
