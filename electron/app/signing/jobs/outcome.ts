import type { Context } from '@app/workspace/context';
import { outbox } from '@app/workspace/stores/outbox';
import type { Receipt } from '@ebsi/receipt';
import type { StepRow } from '@store/outbox-store';
import { ledger, updateStep } from './outbox';
import { lastWrite } from './write';

/** A step from its signature on. */
export type SignedRow = StepRow & { sender: string; nonce: number; hash: string; signedJson: string };

export const isSigned = (row: StepRow): row is SignedRow => row.hash !== null;

function recordReceipt(context: Context, row: SignedRow, receipt: Receipt): StepRow {
  lastWrite(context).at = performance.now();
  return outbox(context).atomically(() => {
    outbox(context).noteMined(row.sender, row.nonce);
    return updateStep(context, row, {
      stage: receipt.succeeded ? 'mined' : 'reverted',
      watched: receipt.succeeded ? 1 : 0,
      receiptJson: JSON.stringify(receipt),
    });
  });
}

/** Records the receipt if there is one by now. The caller holds the account's lock, as for everything here. */
export async function lookForReceipt(
  context: Context,
  row: SignedRow,
  signal: AbortSignal,
): Promise<StepRow | undefined> {
  const receipt = await ledger(context).receipt(row.hash, signal);
  return receipt && recordReceipt(context, row, receipt);
}

/** Whether a different transaction of ours took the nonce. Only that proves that this one will never be mined. */
export async function lostItsNonce(context: Context, row: SignedRow, signal: AbortSignal): Promise<boolean> {
  for (const rival of outbox(context).openStepsOf(row.sender).filter(isSigned)) {
    if (rival.nonce === row.nonce && rival.hash !== row.hash) await lookForReceipt(context, rival, signal);
  }
  return outbox(context).wasReplaced(row);
}

export async function nonceIsSpent(context: Context, row: SignedRow, signal: AbortSignal): Promise<boolean> {
  return (await ledger(context).transactionCount(row.sender, signal)) > row.nonce;
}
