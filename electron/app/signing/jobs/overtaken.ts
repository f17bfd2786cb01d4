import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import { intentOf } from '@ebsi/writing/calls';
import { TrustdeskError } from '@shared/errors/index';
import type { JobRow, StepRow } from '@store/outbox-store';
import { statementsIn } from '@trust/endings/statement';
import { digestOfBase } from '../identities/document-keys';
import { planOf, storedStep, updateStep } from './outbox';
import { runAction, type Write } from './write';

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

/** A check guards either the next step, or a whole grant, revocation or new key, up to the step that completes it. */
const GUARDS_NEXT_STEP = ['dids.guard', 'proxies.guard'];
const GUARDS_ACT = ['chain.assertUnrevoked', 'dids.recordKey'];
const COMPLETES_ACT = ['chain.invite', 'revokeAttribute', 'dids.activateKey'];

/** Runs again the checks that guard the step at `position`. */
export async function checkAgain(context: Context, job: JobRow, position: number, task: Task): Promise<void> {
  for (let earlier = position - 1; earlier >= 0; earlier--) {
    const step = planOf(storedStep(context, { jobId: job.id, position: earlier }));
    if (COMPLETES_ACT.includes(step.kind === 'action' ? step.action : String(step.call.kind))) return;
    if (step.kind !== 'action') continue;
    if (GUARDS_ACT.includes(step.action)) return void (await runAction(context, job, step, task));
    if (GUARDS_NEXT_STEP.includes(step.action) && earlier === position - 1) await runAction(context, job, step, task);
  }
}

/** Stored bytes may be days old, so what was checked before their signature is checked before each later send. */
export async function assertStillWanted(write: Write, row: StepRow): Promise<void> {
  const { context, job, signal } = write;
  await assertSameBase(write, row);
  await checkAgain(context, job, row.position, { signal, progress: () => undefined });
}
