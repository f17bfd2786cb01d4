import { existsSync } from 'node:fs';
import { readUserText } from '@app/workspace/files/user-files';
import type { Job } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import { wholeNumber } from '../arguments';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';
import { followJob, shortId } from '../review';
import { jobLines, jobStepLines, transactionLines } from '../transaction-lines';

const PAGE = 1000;
const STEPS_IN_QUESTION = 5;
const MAX_PASTED_BYTES = 4_000_000;

function printJobs(cli: Invocation, jobs: readonly Job[], ifNone: string): void {
  if (jobs.length === 0) return cli.out.text(ifNone);
  const rowOf = (job: Job): string[] => {
    const { createdAt, state, stage, stepsDone, stepCount, title } = job;
    return [shortId(job), createdAt.replace(/\.\d+/, ''), state, stage, `${stepsDone}/${stepCount}`, title];
  };
  cli.out.table(jobs, rowOf, ['JOB', 'APPROVED', 'STATE', 'STAGE', 'STEPS', 'TITLE']);
}

/** The job and its next steps. Without an id, it is the only unfinished one. */
async function unfinishedJob(cli: Invocation, given: string | undefined) {
  const unfinished = given ? [] : (await cli.call('jobs.list', { unfinished: true })).items;
  const jobId = given ?? (unfinished.length === 1 ? unfinished[0]?.id : undefined);
  if (!jobId)
    throw new TrustdeskError(
      'JOB_UNKNOWN',
      unfinished.length > 0 ? 'Several jobs are unfinished.' : 'No job is unfinished.',
    );
  const { stepsDone } = (await cli.call('jobs.get', { jobId, limit: 1 })).job;
  const { job, steps } = await cli.call('jobs.get', { jobId, offset: stepsDone, limit: STEPS_IN_QUESTION });
  return { job, steps, lines: [...jobLines(job), ...steps.flatMap(jobStepLines)] };
}

export const define: DefineCommand = (command, cli) => {
  command.description('follow, retry and abandon jobs; look up and decode transactions');

  subcommand(command, 'list', 'list jobs, newest first', { isDefault: true })
    .option('--unfinished', 'leave out those that are done or abandoned')
    .option('--search <text>', "a title's words, a signer, or a transaction's hash")
    .option('--limit <number>', 'how many (default: 50)', wholeNumber(1, PAGE))
    .action(async ({ limit = 50, ...filter }: { unfinished?: boolean; search?: string; limit?: number }) => {
      const { items, total } = await cli.callOffline('jobs.list', { ...filter, limit });
      printJobs(cli, items, 'No jobs.');
      cli.out.noteUnlisted({ items, total });
    });

  subcommand(command, 'show <job>', "show each step's stage, decoded call, signer, block and revert reason").action(
    async (jobId: string) => {
      const { job, steps } = await cli.callOffline('jobs.get', { jobId, limit: PAGE });
      for (let offset = PAGE; offset < job.stepCount; offset += PAGE) {
        steps.push(...(await cli.call('jobs.get', { jobId, offset, limit: PAGE })).steps);
      }
      cli.out.result({ ...job, steps }, [...jobLines(job), '', ...steps.flatMap(jobStepLines)]);
    },
  );

  subcommand(command, 'resume', 'finish the jobs whose process died, and look again at what was signed').action(
    async () => {
      const jobs = await cli.call('jobs.resume', {});
      printJobs(cli, jobs, 'No job was interrupted.');
      for (const job of jobs.filter(({ state }) => state !== 'done')) {
        if (job.error) cli.out.note(`${shortId(job)}: ${job.error.message} ${job.error.remedy}`);
        cli.record(job.error ? TrustdeskError.fromJSON(job.error).kind : 'refused');
      }
    },
  );

  subcommand(command, 'retry [job]', 'go on with a stopped job; no step is written twice').action(
    async (jobId?: string) => {
      const { job, lines } = await unfinishedJob(cli, jobId);
      if (job.state !== 'done' && job.state !== 'abandoned') await cli.confirm(lines, 'Go on with this job?');
      const done = await followJob(cli, job.id, () => cli.call('jobs.retry', { jobId: job.id }));
      cli.out.result(done, `Done: ${done.title}`);
    },
  );

  subcommand(command, 'abandon [job]', 'give up the remaining steps of a job').action(async (jobId?: string) => {
    const { job, steps, lines } = await unfinishedJob(cli, jobId);
    const mayBeMined = steps.some(({ stage }) => stage === 'signed' || stage === 'sent' || stage === 'dropped');
    const warning = 'Warning: its signed transaction cannot be called back. It may be mined until its nonce is spent.';
    if (job.state !== 'done') await cli.confirm([...lines, ...(mayBeMined ? [warning] : [])], 'Abandon this job?');
    const abandoned = await cli.call('jobs.abandon', { jobId: job.id });
    cli.out.result(abandoned, `Abandoned: ${abandoned.title}`);
  });

  subcommand(command, 'lookup <hash>', 'ask the ledger about any transaction').action(async (hash: string) => {
    const report = await cli.call('jobs.lookUp', { hash });
    const ours = report.job ? [`Signed here, in job ${shortId(report.job)} (${report.job.title}).`] : [];
    cli.out.result(report, [...transactionLines(report), ...ours]);
    if (report.status !== 'mined') cli.record(report.status === 'reverted' ? 'refused' : 'unavailable');
  });

  subcommand(
    command,
    'decode <hex-or-file>',
    'explain calldata, a transaction, a receipt or a revert reason; - reads standard input',
  ).action(async (source: string) => {
    const isFile = source === '-' || existsSync(source) || /^[^\s{[]*\.\w{1,5}$/.test(source);
    const decoded = await cli.callOffline('jobs.decode', {
      text: isFile ? await readUserText(source, MAX_PASTED_BYTES) : source,
    });
    cli.out.result(decoded, [...transactionLines(decoded), ...decoded.notes.map((note) => `Note: ${note}`)]);
  });
};
