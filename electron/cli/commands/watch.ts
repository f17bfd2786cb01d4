import { setTimeout as sleep } from 'node:timers/promises';
import { followHead, HEAD_POLL_MS } from '@app/mirror/sync/follow-head';
import { beginWatching, takeNews } from '@app/admin/watch/news';
import { syncMirror } from '@app/mirror/sync/sync-mirror';
import type { Task } from '@app/workspace/context';
import { hasCode } from '@shared/errors/index';
import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import type { DefineCommand, Invocation } from '../invocation';
import { changeLine, findingLines } from '../registry-lines';

const A_WEEK_SECONDS = 604_800;

/** Says whether there was any news. */
async function look(cli: Invocation, task: Task, { headOnly = false } = {}): Promise<boolean> {
  const context = await cli.context();
  beginWatching(context, 'command');
  if (!headOnly) await syncMirror(context, {}, task);
  else if (!(await followHead(context, task))) return false;
  const { changes, findings } = await takeNews(context, 'command', task);
  for (const change of changes)
    cli.out.result({ event: 'change', ...change }, `${change.seenAt} ${changeLine(change)}`);
  for (const finding of findings) cli.out.result({ event: 'finding', ...finding }, findingLines(finding));
  return changes.length + findings.length > 0;
}

async function keepLooking(cli: Invocation, seconds: number): Promise<void> {
  const { signal } = cli.task;
  cli.out.note(
    `Watching ${(await cli.context()).network.name} every ${plural(seconds, 'second')}. Press Ctrl+C to stop.`,
  );
  let syncAt = 0;
  while (!signal.aborted) {
    const headOnly = performance.now() < syncAt;
    try {
      // Progress would fill the log of a command that runs for months.
      await look(cli, { signal, progress: () => undefined }, { headOnly });
    } catch (error) {
      if (signal.aborted) return;
      if (!hasCode(error, 'SYNC_INCOMPLETE', 'NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE', 'DATABASE_BUSY')) throw error;
      // The next sync reports an outage that lasts.
      if (!headOnly) cli.out.result({ event: 'outage', error }, `${new Date().toISOString()} ${error.message}`);
    }
    if (!headOnly) syncAt = performance.now() + seconds * 1000;
    await sleep(Math.min(seconds * 1000, HEAD_POLL_MS), undefined, { signal }).catch(() => undefined);
  }
}

export const define: DefineCommand = (command, cli) => {
  command
    .description('follow the ledger, sync on a schedule, and print changes that others made and new critical findings')
    .option('--interval <seconds>', 'the pause between syncs', wholeNumber(1, A_WEEK_SECONDS), 900)
    .option('--once', 'sync once, print what is new since the last time, and exit 1 if there is anything')
    .action(async ({ interval, once }: { interval: number; once?: boolean }) => {
      if (!once) await keepLooking(cli, interval);
      else if (await look(cli, cli.task)) cli.record('refused');
      else cli.out.text('Nothing new.');
    });
};
