import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { intentOf } from '@ebsi/writing/calls';
import { TrustdeskError } from '@shared/errors/index';
import type { StepRow } from '@store/outbox-store';
import { statementsIn } from '@trust/endings/statement';
import { digestOfBase } from '../identities/document-keys';
import { planOf, updateStep } from './outbox';
import type { Write } from './write';

/** Call it before the step that drafts or checks a DID document. Until its write is done, the digest is its output. */
export async function noteBase(context: Context, { jobId, position }: StepRow, signal: AbortSignal): Promise<void> {
  const row = outbox(context).step(jobId, position + 1);
  const step = row && planOf(row);
  if (!row || step?.kind !== 'transaction' || step.call.kind !== 'updateDocument') return;
  const document = await ebsiReader(context).didDocument(String(step.call.args.did), { signal });
  updateStep(context, row, { outputJson: JSON.stringify(digestOfBase(document ?? {})) });
}

/** A DID document is written whole, so one that was drafted earlier would take back a colleague's statement. */
export async function assertSameBase({ context, call, step, signal }: Write, row: StepRow): Promise<void> {
  const intent = intentOf(call);
  const document = intent?.kind === 'updateDocument' && (await ebsiReader(context).didDocument(intent.did, { signal }));
  if (!document) return;
  // The first release noted no digest and no kind, and any statement is later than its jobs.
  const isSame = row.outputJson
    ? JSON.parse(row.outputJson) === digestOfBase(document)
    : call.kind !== undefined || statementsIn(document).size === 0;
  // One node may show this very write before another has its receipt.
  if (isSame || digestOfBase(document) === digestOfBase(JSON.parse(intent.document) as object)) return;
  throw new TrustdeskError('WRITE_OVERTAKEN', `"${step.title}" would undo a later change to that document.`);
}

/** Stored bytes may be days old, so what was checked before their signature is checked before each later send. */
export async function assertStillWanted(write: Write, row: StepRow): Promise<void> {
  const { context, job, why, signal } = write;
  await assertSameBase(write, row);
  const before = outbox(context).step(job.id, row.position - 1);
  const check = before && planOf(before);
  if (check?.kind !== 'action' || check.action !== 'chain.assertUnrevoked') return;
  const action = await context.ports.hooks.findAction(check.action);
  await action(context, check.input as never, { jobId: job.id, why, task: { signal, progress: () => undefined } });
}
