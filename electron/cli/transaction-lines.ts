import type { Decoded, Job, JobStep, Revert, TransactionReport } from '@shared/api/jobs';
import { nameAndDid } from '@shared/chain-words';
import { indent, table } from './output';
import { callLines, stepLines } from './review-lines';

type Fact = [name: string, value: string | number | undefined];

const facts = (rows: readonly Fact[]): string[] =>
  table(rows.flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])));

const revertText = (revert?: Revert): string | undefined => revert && `${revert.explanation} (${revert.reason})`;

export function jobLines(job: Job): string[] {
  return [
    job.title,
    job.summary,
    ...facts([
      ['Job', job.id],
      ['State', `${job.state}, ${job.stepsDone} of ${job.stepCount} steps done`],
      ['Approved', job.createdAt],
      ...job.signers.map((signer): Fact => ['Signer', nameAndDid(signer)]),
      ['Reason', job.reason],
      ['Error', job.error && `${job.error.message} (${job.error.code})`],
      ['Remedy', job.state === 'stopped' ? job.error?.remedy : undefined],
    ]),
  ];
}

export function jobStepLines(step: JobStep): string[] {
  const { stage, hash, from, nonce, block, revert } = step;
  const [title = '', ...call] = stepLines(step, step.position);
  const outcome = facts([
    ['Hash', hash],
    ['From', from && `${from}, nonce ${nonce}`],
    ['Block', block],
    ['Reverted', revertText(revert)],
  ]);
  return [`${title} [${stage}]`, ...call, ...indent(outcome, 3)];
}

export function transactionLines(found: Omit<Partial<TransactionReport>, 'job'> & Pick<Decoded, 'chainId'>) {
  const { status, hash, from, to, nonce, chainId, block, revert, call } = found;
  return [
    ...facts([
      ['Status', status],
      ['Hash', hash],
      ['From', from],
      ['Sender', found.senderDid],
      ['To', to],
      ['Nonce', nonce],
      ['Chain id', chainId],
      ['Block', block],
      ['Time', found.time],
      ['Reverted', revertText(revert)],
    ]),
    ...(call ? callLines(call, { whole: true }) : []),
  ];
}
