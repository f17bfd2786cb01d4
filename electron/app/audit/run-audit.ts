import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { describeGaps } from '@app/mirror/describe-gaps';
import { caveatsOf, openView, type OpenView } from '@app/mirror/view';
import { workersFor } from '@app/verify/judge-share';
import { service, type Context, type Task } from '@app/workspace/context';
import { inWorker } from '@app/workspace/in-worker';
import { productVersion } from '@app/workspace/installation';
import { AUDIT_RULES, type AuditRule, type AuditSummary } from '@shared/audit';
import { orNothing } from '@shared/errors';
import { TrustdeskError } from '@shared/errors/index';
import type { View } from '@shared/registry';
import { iso } from '@shared/time';
import { AuditResults } from '@store/audit-results';
import { membersOf, type ChainMembers } from '@store/mirror/chain-members';
import { sha256 } from '@trust/sha256';
import { secondsOf } from '@trust/time';
import type { auditShare, Share } from './audit-share';
import type { Engagement } from './engagement-format';
import { dispositions } from './stores';
import { rootIn } from './views/filter';

const RESULTS_KEPT = 16;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** What an engagement file brings, in place of this workspace's own. */
type Carried = Pick<Engagement, 'pinnedRoots' | 'supportOffice' | 'names' | 'dispositions'>;

type Extent = View & { root?: string };

export interface HeldAudit {
  carried?: Carried;
  summary: AuditSummary;
  view: View;
  file: string;
}

const audits = service(() => new LRUCache<string, HeldAudit>({ max: RESULTS_KEPT }));

export function heldAudit(context: Context, id: string): HeldAudit {
  const audit = audits(context).get(id);
  if (!audit || !existsSync(audit.file)) throw new TrustdeskError('AUDIT_NOT_HELD', 'That audit is no longer held.');
  return audit;
}

export function withResults<Result>(file: string, read: (results: AuditResults) => Result): Result {
  const results = AuditResults.open(file, { readonly: true });
  try {
    return read(results);
  } finally {
    results.close();
  }
}

export function countsOf(byRule: AuditSummary['byRule']): Pick<AuditSummary, 'bySeverity' | 'byRule'> {
  const bySeverity = { critical: 0, warning: 0, info: 0 };
  for (const [rule, count] of Object.entries(byRule)) bySeverity[AUDIT_RULES[rule as AuditRule].severity] += count;
  return { bySeverity, byRule };
}

/** All that the findings depend on but the time, for which each result has its own period. */
function fingerprintOf({ mirror, network, moment }: OpenView, { at, root }: Extent): string {
  const { syncs, records } = mirror;
  const state = [syncs.firstFinished()?.finishedAt, syncs.isMidChange(), records.lastId(), mirror.ledger.state()];
  return sha256(JSON.stringify([productVersion(), network, moment, at, root, state]));
}

/** A sync can settle what was not checked without making a new record, so such a result lasts only until the next. */
function filesFor(view: OpenView, input: Extent, folder: string): Record<'whole' | 'withDoubts', string> {
  const stem = path.join(folder, fingerprintOf(view, input));
  return { whole: `${stem}.db`, withDoubts: `${stem}-${view.mirror.syncs.lastFinished()?.id}.db` };
}

/** One that is missing or damaged is worked out again. */
function isRemembered(file: string, now: number): boolean {
  return orNothing(() => withResults(file, (results) => results.holdsAt(secondsOf(new Date(now))))) ?? false;
}

function forgetOld(folder: string): void {
  const files = readdirSync(folder)
    .map((name) => path.join(folder, name))
    .map((file) => ({ file, age: Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) }))
    .sort((a, b) => a.age - b.age);
  const spare = files.filter(({ file }) => file.endsWith('.db')).slice(RESULTS_KEPT);
  const abandoned = files.filter(({ file, age }) => !file.endsWith('.db') && age > ABANDONED_AFTER_MS);
  for (const { file } of [...spare, ...abandoned]) rmSync(file, { force: true });
}

/** Gives the file that holds the findings. */
async function judge(
  view: OpenView,
  isPast: boolean,
  members: ChainMembers | undefined,
  files: ReturnType<typeof filesFor>,
  task: Task,
): Promise<string> {
  const { mirror, network, moment, now, snapshot } = view;
  const workers = workersFor(mirror.records.count('attribute'));
  const counters = new Int32Array(new SharedArrayBuffer(8));
  counters[1] = workers;
  const ids = mirror.records.auditOrder(moment);
  const order = new Uint32Array(new SharedArrayBuffer(ids.length * Uint32Array.BYTES_PER_ELEMENT));
  order.set(ids);
  const resultsFile = `${files.whole}.${randomUUID()}.partial`;
  const source = snapshot ? 'snapshot' : 'mirror';
  const share: Share = { mirrorFile: mirror.file, resultsFile, network, source, moment, now, isPast, order, counters };

  const results = AuditResults.open(resultsFile);
  try {
    const outcomes = await Promise.allSettled(
      Array.from({ length: workers }, () => inWorker<typeof auditShare>('auditShare', share, task)),
    );
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
    if (members) results.keepOnly(members);
    const file = results.countByRule()['not-checked'] ? files.withDoubts : files.whole;
    results.database.pragma('journal_mode = DELETE');
    results.close();
    renameSync(resultsFile, file);
    return file;
  } finally {
    results.close();
    for (const suffix of ['', '-wal', '-shm']) rmSync(resultsFile + suffix, { force: true });
  }
}

/** Judges every attribute, DID document and proxy that a view holds. It opens no socket. */
export async function runAudit(context: Context, scope: Extent, task: Task, carried?: Carried): Promise<AuditSummary> {
  const view = openView(context, scope);
  if (carried)
    view.network = { ...view.network, pinnedRoots: carried.pinnedRoots, supportOffice: carried.supportOffice };
  const { mirror, network, moment, now, snapshot } = view;
  const synced = mirror.syncs.lastFinished(moment);
  if (!synced) throw new TrustdeskError('MIRROR_EMPTY', 'No sync has finished, so there is nothing whole to audit.');
  const root = scope.root === undefined ? undefined : rootIn(view, scope.root);
  const members = root === undefined ? undefined : membersOf(view.tree, root);
  const input = { ...scope, root };

  const facts = {
    network: { name: network.name, baseUrl: network.baseUrl },
    at: iso(now),
    syncedAt: iso(synced.finishedAt),
    caveats: [...caveatsOf(view), ...describeGaps(mirror, moment)],
    pinnedRoots: network.pinnedRoots,
    root,
    attributes: members?.recordIds.size ?? mirror.records.count('attribute', moment),
    ...(carried && { isFromEngagement: true as const }),
  };
  const folder = path.join(view.folder, 'audits');
  const files = filesFor(view, input, folder);
  let file = Object.values(files).find((candidate) => isRemembered(candidate, now));
  const remembered = file !== undefined;
  if (file === undefined) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    file = await judge(view, input.at !== undefined, members, files, task);
    forgetOld(folder);
  }

  const counts = countsOf(withResults(file, (results) => results.countByRule()));
  const decided = (carried?.dispositions ?? dispositions(context).list()).filter(
    ({ did }) => members?.dids.has(did) ?? true,
  );
  const closed = withResults(file, (results) => decided.filter(({ findingId }) => !results.find(findingId)));
  const summary: AuditSummary = { id: randomUUID(), ...facts, ...counts, closed, remembered, snapshot };
  audits(context).set(summary.id, { summary, view: input, file, carried });
  return summary;
}
