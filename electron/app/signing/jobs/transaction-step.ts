import { ebsiReader } from '@app/mirror/clients';
import type { Task } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import { explainRevert } from '@ebsi/contracts/revert';
import { isOutage } from '@ebsi/http-errors';
import type { Receipt } from '@ebsi/receipt';
import { intentOf } from '@ebsi/writing/calls';
import { isVisible } from '@ebsi/writing/visibility';
import { TrustdeskError } from '@shared/errors/index';
import type { StepRow } from '@store/outbox-store';
import { withLock } from '@store/process-lock';
import { transactionSigner } from '../identities/signers';
import { accountLock, receiptOf, storedStep, updateStep } from './outbox';
import { isSigned, type SignedRow } from './outcome';
import { sendStep } from './send-step';
import { signStep } from './sign-step';
import { poller, timeouts } from './timeouts';
import type { Write } from './write';

export const showsNow = ({ context, method, call }: Write, receipt: Receipt): Promise<boolean> =>
  isVisible(method, call, ebsiReader(context), receipt);

/**
 * False if REST never shows it: the transaction changed nothing, the node is behind, or the record has changed since.
 * Gives the error if the last look failed.
 */
async function becomesVisible(write: Write, row: StepRow, receipt: Receipt): Promise<boolean | TrustdeskError> {
  const { context, signal } = write;
  const minedAgoMs = context.now().getTime() - Date.parse(row.updatedAt);
  const poll = poller(timeouts(context).lagMs * 2 - minedAgoMs, signal);
  let fault: TrustdeskError | undefined;
  do {
    try {
      if (await showsNow(write, receipt)) return true;
      fault = undefined;
    } catch (error) {
      if (!isOutage(error)) throw error;
      fault = error;
    }
  } while (await poll.again());
  return fault ?? false;
}

/** mined → visible, and on to the next step. A write that does not show stops the job, until the user retries it. */
export async function finishMined(write: Write, row: StepRow, receipt: Receipt): Promise<void> {
  const { context, call } = write;
  const seen = await becomesVisible(write, row, receipt);
  const visible = seen === true;
  const intent = intentOf(call);
  if (intent) await context.ports.hooks.afterIntent(context, intent, receipt);
  if (!visible && row.watched) {
    updateStep(context, row, { watched: 0 });
    const why = seen
      ? `the change could not be confirmed. ${seen.message}`
      : 'the registry does not show the change. It may have had no effect.';
    throw new TrustdeskError('WRITE_UNSEEN', `"${write.step.title}" was mined in block ${receipt.block}, but ${why}`);
  }
  outbox(context).finishStep({
    ...row,
    stage: visible ? 'visible' : 'mined',
    watched: 0,
    outputJson: JSON.stringify({ hash: receipt.hash, block: receipt.block, from: row.sender }),
    updatedAt: context.now().toISOString(),
  });
}

export function revertError({ step, contract }: Write, receipt: Receipt): TrustdeskError {
  const { reason, explanation } = explainRevert(receipt.revertData, contract);
  return new TrustdeskError('TRANSACTION_REVERTED', `The ledger refused "${step.title}". ${explanation} (${reason})`);
}

/** Takes a step from whatever stage it is at to its end, or back to planned if it has to be signed anew. */
export async function runTransaction(write: Write, start: StepRow, task: Task): Promise<void> {
  const { context, step, signal } = write;
  const asAccount = (address: string, work: () => Promise<StepRow>): Promise<StepRow> =>
    withLock(accountLock(context, address), signal, work, () =>
      task.progress({ message: `Waiting for another job that signs as ${step.signer.name}` }),
    );

  for (let row = start; ;) {
    const receipt = receiptOf(row);
    if (receipt?.succeeded) return finishMined(write, row, receipt);
    if (receipt) throw revertError(write, receipt);
    if (isSigned(row)) {
      row = await asAccount(row.sender, async () => {
        // Another job of this account may have found its receipt meanwhile.
        const current = storedStep(context, start);
        return isSigned(current) && !current.receiptJson ? sendStep(write, current, false) : current;
      });
    } else {
      const planned = row;
      const signer = await transactionSigner(context, knownIdentity(context, step.signer.did), step.keyId);
      row = await asAccount(signer.address, async () =>
        sendStep(write, (await signStep(write, planned, signer)) as SignedRow, true),
      );
    }
    if (!isSigned(row)) return;
  }
}
