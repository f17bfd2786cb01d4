import { setTimeout as sleep } from 'node:timers/promises';
import { everyFinding } from '@app/audit/findings';
import { runAudit } from '@app/audit/run-audit';
import { alertStore } from '@app/audit/stores';
import { changesIn } from '@app/audit/views/changes';
import { unapprovedWrites } from '@app/governance/approvals/unapproved-writes';
import { mirrorOf } from '@app/mirror/mirror-database';
import { openView } from '@app/mirror/view';
import type { Context, Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { AuditFinding } from '@shared/audit';
import type { Change } from '@shared/registry';
import type { Watcher } from '@store/alerts';

export interface News {
  changes: Change[];
  findings: AuditFinding[];
}

const PAGE = 500;
const POLL_MS = 200;
const LONGEST_WAIT_MS = 5000;

/** Makes sure that a watcher's place is kept before a sync brings anything in. */
export function beginWatching(context: Context, watcher: Watcher): void {
  mirrorOf(context).changes.cursorOf(watcher);
}

/** A sync can see our own write a moment before the job that made it has marked it as ours. */
async function letOwnJobsSettle(context: Context, { signal }: Task): Promise<void> {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  while (outbox(context).jobsIn('running').length > 0 && Date.now() < deadline)
    await sleep(POLL_MS, undefined, { signal });
}

async function criticalFindings(context: Context, task: Task): Promise<AuditFinding[]> {
  const findings: AuditFinding[] = [];
  for await (const finding of everyFinding(context, (await runAudit(context, {}, task)).id, task.signal)) {
    if (finding.severity !== 'critical') break;
    findings.push(finding);
  }
  return findings;
}

/** The changes that we did not make, and the critical findings, that this watcher has not been told of. */
export async function takeNews(context: Context, watcher: Watcher, task: Task): Promise<News> {
  const open = await criticalFindings(context, task);
  await letOwnJobsSettle(context, task);
  open.unshift(...(await unapprovedWrites(context)));
  const view = openView(context, {});
  const changes: Change[] = [];
  let after: number | undefined = view.mirror.changes.cursorOf(watcher);
  while (after !== undefined) {
    view.mirror.changes.moveCursor(watcher, after);
    const page = changesIn(view, { after, news: true, oldestFirst: true, limit: PAGE });
    changes.push(...page.items);
    after = page.lastId;
  }
  return { changes, findings: alertStore(context).replace(watcher, open) };
}
