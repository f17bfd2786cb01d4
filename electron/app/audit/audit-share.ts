import { reuseAnswers } from '@app/mirror/evidence/reuse-answers';
import { HeldEvidence } from '@app/mirror/held/held-evidence';
import { pastState, whyUnknown } from '@app/mirror/held/past';
import type { Report } from '@app/workspace/in-worker';
import { TrustdeskError } from '@shared/errors/index';
import { DAY_SECONDS } from '@shared/time';
import { AuditResults } from '@store/audit-results';
import { AttributeTree } from '@store/mirror/attribute-tree';
import { Mirror } from '@store/mirror/mirror';
import { LATEST, type Version } from '@store/mirror/records';
import { auditAttribute, type Audited } from '@trust/audit/audit-attribute';
import { EXPIRY_WARNING_SECONDS, type Found } from '@trust/audit/finding';
import { readFiledBody } from '@trust/chain/filed-body';
import { createCheckContext, type VerifierState } from '@trust/checks/context';
import type { Lookups } from '@trust/checks/evidence-client';
import type { Evidence, Provenance, TrustNetwork } from '@trust/evidence';
import { createCompiledSchemas } from '@trust/schema-validator';
import { secondsOf } from '@trust/time';
import { createVerifierState, interrupted, type VerifyOptions } from '@trust/verifier';
import { auditDocuments, sharedKeys } from './key-findings';
import { findingsInLedger } from './ledger-findings';
import { findingsInRecords } from './record-findings';

export interface Share {
  mirrorFile: string;
  resultsFile: string;
  network: TrustNetwork;
  source: 'mirror' | 'snapshot';
  moment: number;
  now: number;
  isPast: boolean;
  /** The ids of the records to judge. Neighbours share a chain, so it is walked once however small the caches are. */
  order: Uint32Array;
  /** Shared by all the workers: the next stretch of records to take, and how many workers are still at it. */
  counters: Int32Array;
}

const STRETCH = 256;
/**
 * Judged in step, attributes run each part of the rules many times over while the processor still holds it. With more
 * than this, half-judged ones outlive the young heap.
 */
const CHARACTERS_AT_ONCE = 600_000;

function* inSteps(attributes: Version<'attribute'>[]): Generator<Version<'attribute'>[]> {
  let [from, characters] = [0, 0];
  for (let end = 1; end <= attributes.length; end++) {
    characters += attributes[end - 1]?.value?.body.length ?? 0;
    if (characters < CHARACTERS_AT_ONCE && end < attributes.length) continue;
    yield attributes.slice(from, end);
    [from, characters] = [end, 0];
  }
}

/** Judges the stretches of records that this worker takes. */
class Auditor {
  readonly schemas = createCompiledSchemas();
  /** On the records of the last sync, and on those that came after it. */
  readonly #verifiers: Record<'synced' | 'afterSync', { state: VerifierState; lookups: Lookups }>;
  readonly #when: VerifyOptions;
  readonly #time: number;
  readonly #syncedAt: number;
  readonly #provenance: Provenance;
  readonly #tree: AttributeTree;
  /** The last second before any date that was met makes a difference. */
  lastSecond: number;

  constructor(
    private readonly mirror: Mirror,
    private readonly share: Share,
  ) {
    const verifierOn = (evidence: Evidence) => ({
      state: createVerifierState(evidence, { schemas: this.schemas }),
      lookups: new Map(),
    });
    this.#verifiers = { synced: verifierOn(this.#evidence(false)), afterSync: verifierOn(this.#evidence(true)) };
    this.#syncedAt = mirror.syncs.lastFinished(mirror.ledger.cursor() ? LATEST : share.moment)?.finishedAt ?? 0;
    this.#provenance = { source: share.source, obtainedAt: new Date(this.#syncedAt).toISOString() };
    this.#tree = new AttributeTree(mirror, share.moment, share.now);
    const judged = new Date(share.now);
    // The present of the records is their last sync: a status list of that time may have to speak for the moment.
    const present = Math.max(share.moment, mirror.syncs.lastFinished()?.finishedAt ?? 0);
    const now = share.isPast && share.moment !== LATEST ? new Date(present) : judged;
    this.#when = { now, at: share.isPast ? judged : undefined };
    this.#time = secondsOf(judged);
    this.lastSecond = this.#time + DAY_SECONDS;
  }

  #evidence(isAfterSync: boolean): Evidence {
    const { source, network, moment, now, isPast } = this.share;
    const when = { moment: moment === LATEST ? undefined : moment, at: isPast ? new Date(now) : undefined };
    const held = new HeldEvidence(() => this.mirror, { source, network, isAfterSync, ...when });
    const reused = reuseAnswers(held);
    const statusList: Evidence['statusList'] = async (address, at) => {
      const answer = await reused.statusList(address, at);
      const list = answer.state === 'found' ? readFiledBody(answer.value)?.validity : undefined;
      if (list?.from) this.#noteStart(list.from.seconds);
      if (list?.until) this.#noteDate(list.until.seconds);
      return answer;
    };
    return { ...reused, statusList };
  }

  async stretch(from: number): Promise<{ findings: Found[]; keyMarks: Uint8Array }> {
    const { records } = this.mirror;
    for (const verifier of Object.values(this.#verifiers)) verifier.lookups = new Map();
    const findings: Found[] = [];
    const ids = this.share.order.subarray(from, from + STRETCH);
    const versions = records.byIds<'attribute' | 'did'>(ids);
    if (versions.length < ids.length)
      throw new TrustdeskError('MIRROR_CORRUPT', 'The mirror lacks a record that it lists.');
    for (const attributes of inSteps(versions.filter((version) => version.kind === 'attribute'))) {
      const judged = await Promise.all(attributes.map((version) => this.#attribute(version)));
      for (const onOne of judged) findings.push(...onOne);
    }
    const documents = versions.filter((version) => version.kind === 'did');
    const { findings: onKeys, keyMarks } = await auditDocuments(this.#tree, documents);
    return { findings: [...findings, ...onKeys], keyMarks };
  }

  /** Whether an attribute above this one changed after the sync, which then cannot say what the chain lacks. */
  #restsOnNews(attributeId: string): boolean {
    const row = this.#tree.byId(attributeId);
    const above = row ? this.#tree.pathTo(row).slice(0, -1) : [];
    return above.some(({ recordId }) => (this.mirror.records.byId(recordId)?.since ?? 0) > this.#syncedAt);
  }

  async #attribute(version: Version<'attribute'>, isAfterSync = version.since > this.#syncedAt): Promise<Found[]> {
    const { did, item: attributeId, value } = version;
    if (!value) return [];
    const state = this.share.isPast ? pastState(this.mirror, version, this.share.now) : undefined;
    const notChecked = (message: string): Found => ({ rule: 'not-checked', did, attributeId, message, evidence: {} });
    if (state?.certainty === 'unknown') return [notChecked(whyUnknown('this attribute', state))];
    const { hash, body, issuerType, tao, rootTao, parentAttributeId } = value;
    const filed = { hash, body, issuerType, tao, rootTao, parentAttributeId, did, attributeId };
    const verifier = isAfterSync ? this.#verifiers.afterSync : this.#verifiers.synced;
    const context = createCheckContext(verifier.state, this.#when, verifier.lookups);
    let audited: Audited;
    try {
      audited = await auditAttribute(context, { state: 'found', value: filed, ...this.#provenance });
    } catch (error) {
      return interrupted(error).checks.map(({ message, facts }) => ({ ...notChecked(message), facts }));
    }
    const isCutOff = !isAfterSync && audited.findings.some(({ rule }) => rule === 'parent-missing');
    if (isCutOff && this.#restsOnNews(attributeId)) return this.#attribute(version, true);
    const { from, until } = audited.body?.validity ?? {};
    if (from) this.#noteStart(from.seconds);
    if (until) {
      this.#noteDate(until.seconds);
      this.#noteDate(until.seconds - EXPIRY_WARNING_SECONDS);
    }
    return audited.findings;
  }

  /** What starts in this very second is in force already. */
  #noteStart(second: number): void {
    if (second > this.#time) this.#noteDate(second);
  }

  #noteDate(second: number): void {
    if (second >= this.#time) this.lastSecond = Math.min(this.lastSecond, Math.max(this.#time, second - 1));
  }
}

/** One worker's part of an audit. Whichever finishes last adds what needs the whole picture. */
export async function auditShare(share: Share, report: Report): Promise<void> {
  const mirror = Mirror.open(share.mirrorFile, { readonly: true });
  const results = AuditResults.open(share.resultsFile);
  try {
    // Nearly every page is read once, so a larger cache would only be slower to search.
    mirror.database.pragma('cache_size = -2000');
    mirror.database.exec('BEGIN');
    const auditor = new Auditor(mirror, share);
    const total = share.order.length;
    const keyMarks: Uint8Array[] = [];
    for (let from; (from = Atomics.add(share.counters, 0, 1) * STRETCH) < Math.max(total, 1);) {
      report({ message: 'Checking the records', done: from, total });
      if (from === 0)
        results.add([...findingsInRecords(mirror, share), ...(await findingsInLedger(mirror, share, auditor.schemas))]);
      const judged = await auditor.stretch(from);
      results.add(judged.findings);
      keyMarks.push(judged.keyMarks);
    }
    results.add([], Buffer.concat(keyMarks));
    results.limitPeriod(secondsOf(new Date(share.now)), auditor.lastSecond);
    if (Atomics.sub(share.counters, 1, 1) === 1) results.add(sharedKeys(mirror, results.takeKeyMarks()));
  } finally {
    results.close();
    mirror.close();
  }
}
