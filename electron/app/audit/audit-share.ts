import { messageOf, TrustdeskError } from '@shared/errors/index';
import { plural } from '@shared/text';
import { AuditResults, type ListedKeyRow } from '@store/audit-results';
import { AttributeTree, STATE_CONDITIONS } from '@store/mirror/attribute-tree';
import { readFiling } from '@store/mirror/filing';
import { Mirror } from '@store/mirror/mirror';
import { LATEST, type Version } from '@store/mirror/records';
import { auditAttribute, type Audited } from '@trust/audit/audit-attribute';
import { hasSigningKey, keyIdentities } from '@trust/audit/audit-keys';
import { EXPIRY_WARNING_SECONDS, type Found } from '@trust/audit/finding';
import { found, type Evidence, type TrustNetwork } from '@trust/evidence';
import { secondsOf } from '@trust/time';
import { openDesk, type VerifyOptions } from '@trust/verifier';
import { HeldEvidence } from '../registry/evidence/held-evidence';
import { reuseAnswers } from '../registry/evidence/reuse-answers';
import type { Report } from '../registry/in-worker';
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
const DAY_SECONDS = 86_400;
const HOLDERS_NAMED = 5;

/** Judges the stretches of records that this worker takes. */
class Auditor {
  readonly #desks;
  readonly #when: VerifyOptions;
  readonly #time: number;
  readonly #syncedAt: number;
  /** The last second before any date that was met makes a difference. */
  lastSecond: number;

  constructor(
    private readonly mirror: Mirror,
    private readonly share: Share,
  ) {
    this.#desks = { synced: openDesk(this.#evidence(false)), afterSync: openDesk(this.#evidence(true)) };
    this.#syncedAt = mirror.syncs.lastFinished(share.moment)?.finishedAt ?? 0;
    const now = new Date(share.now);
    this.#when = { now, at: share.isPast ? now : undefined };
    this.#time = secondsOf(now);
    this.lastSecond = this.#time + DAY_SECONDS;
  }

  #evidence(isAfterSync: boolean): Evidence {
    const { source, network, moment, now, isPast } = this.share;
    const when = { moment: moment === LATEST ? undefined : moment, at: isPast ? new Date(now) : undefined };
    const held = new HeldEvidence(() => this.mirror, { source, network, isAfterSync, ...when });
    const reused = reuseAnswers(held, { maxAgeMs: Infinity, now: () => 0, generation: () => 0 });
    const statusList: Evidence['statusList'] = async (address, at) => {
      const answer = await reused.statusList(address, at);
      const list = answer.state === 'found' ? readFiling(answer.value) : undefined;
      for (const time of [list?.validFrom, list?.validUntil]) if (time !== undefined) this.#noteDate(time / 1000);
      return answer;
    };
    return { ...reused, statusList };
  }

  async stretch(from: number): Promise<{ findings: Found[]; keys: ListedKeyRow[] }> {
    const { records } = this.mirror;
    const findings: Found[] = [];
    const keys: ListedKeyRow[] = [];
    const ids = this.share.order.subarray(from, from + STRETCH);
    const versions = records.byIds<'attribute' | 'did'>(ids);
    if (versions.length < ids.length)
      throw new TrustdeskError('MIRROR_CORRUPT', 'The mirror lacks a record that it lists.');
    for (const version of versions) {
      if (version.kind === 'attribute') findings.push(...(await this.#attribute(version)));
      if (version.kind !== 'did' || !version.value) continue;
      const { did, value } = version;
      for (const [identity, keyId] of keyIdentities(value)) keys.push({ identity, did, keyId });
      if (!(await hasSigningKey(value)) && this.#isAccredited(did)) {
        const message =
          'Its DID document has no usable key in assertionMethod, so nothing that it signs can be verified.';
        findings.push({
          rule: 'no-signing-key',
          did,
          attributeId: null,
          message,
          evidence: { keys: String(value.verificationMethod?.length ?? 0) },
        });
      }
    }
    return { findings, keys };
  }

  #isAccredited(did: string): boolean {
    return (
      new AttributeTree(this.mirror, this.share.moment, this.share.now).count(
        `did = @did AND ${STATE_CONDITIONS.active}`,
        { did },
      ) > 0
    );
  }

  async #attribute({ did, item: attributeId, value, since, lastSeen }: Version<'attribute'>): Promise<Found[]> {
    if (!value) return [];
    const { source } = this.share;
    const { hash, body, issuerType, tao, rootTao } = value;
    const filed = { hash, body, issuerType, tao, rootTao, did, attributeId };
    const begin = since > this.#syncedAt ? this.#desks.afterSync : this.#desks.synced;
    const inquiry = begin(this.#when);
    // The record is in hand, so it need not be looked up.
    const own = found(filed, { source, obtainedAt: new Date(lastSeen).toISOString() });
    inquiry.of.answers.set(`attribute ${did} ${attributeId}`, Promise.resolve(own));
    let audited: Audited;
    try {
      audited = await auditAttribute(inquiry, filed);
    } catch (error) {
      return [
        {
          rule: 'not-checked',
          did,
          attributeId,
          message: `The checks could not be finished: ${messageOf(error)}`,
          evidence: {},
        },
      ];
    }
    const { from, until } = audited.body?.validity ?? {};
    if (from) this.#noteDate(from.seconds);
    if (until) [until.seconds, until.seconds - EXPIRY_WARNING_SECONDS].forEach((second) => this.#noteDate(second));
    return audited.findings;
  }

  #noteDate(second: number): void {
    if (second >= this.#time) this.lastSecond = Math.min(this.lastSecond, Math.max(this.#time, second - 1));
  }
}

function sharedKeyFindings(results: AuditResults): Found[] {
  return results.takeSharedKeys().flatMap((holders) =>
    holders.map(({ did, keyId }): Found => {
      const others = holders
        .slice(0, HOLDERS_NAMED + 1)
        .filter((other) => other.did !== did)
        .slice(0, HOLDERS_NAMED);
      const message = `One of its keys is also listed by ${holders.length > 2 ? plural(holders.length - 1, 'other DID') : others[0]?.did}.`;
      return {
        rule: 'shared-key',
        did,
        attributeId: null,
        message,
        evidence: { key: keyId, alsoIn: others.map((other) => other.did).join(' ') },
      };
    }),
  );
}

/** One worker's part of an audit. Whichever finishes last adds what needs the whole picture. */
export async function auditShare(share: Share, report: Report): Promise<void> {
  const mirror = Mirror.open(share.mirrorFile, { readonly: true });
  const results = AuditResults.open(share.resultsFile);
  try {
    mirror.database.exec('BEGIN');
    const auditor = new Auditor(mirror, share);
    const total = share.order.length;
    for (let from; (from = Atomics.add(share.counters, 0, 1) * STRETCH) < total;) {
      report({ message: 'Checking the records', done: from, total });
      const { findings, keys } = await auditor.stretch(from);
      results.add(findings, keys);
    }
    results.limitPeriod(secondsOf(new Date(share.now)), auditor.lastSecond);
    if (Atomics.sub(share.counters, 1, 1) === 1)
      results.add([...sharedKeyFindings(results), ...findingsInRecords(mirror, share)]);
  } finally {
    results.close();
    mirror.close();
  }
}
