import { explainRevert } from '@ebsi/contracts/revert';
import { explainCalldata } from '@ebsi/decode-pasted';
import type { TransactionReport } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Context } from '../context';
import { describeStep } from './describe-job';
import { ledger, outbox, storedJob } from './outbox';
import { pinnedChainId } from './pins';

/** 64 lower-case hex digits, from a hash as people paste it. */
export function readHash(text: string, what: string): string {
  const digits = text.replace(/[\s\p{Cf}"'`]/gu, '').replace(/^0x/i, '');
  if (/^[\da-f]{64}$/i.test(digits)) return digits.toLowerCase();
  throw new TrustdeskError('INVALID_INPUT', `${what} is 64 hexadecimal digits, with or without 0x.`);
}

/** What the ledger says of any hash now. For one of ours that it does not know, the outbox supplies the call. */
export async function lookUp(context: Context, text: string, { signal }: Task): Promise<TransactionReport> {
  const hash = `0x${readHash(text, "A transaction's hash")}`;
  const [transaction, receipt] = await Promise.all([
    ledger(context).transaction(hash, signal),
    ledger(context).receipt(hash, signal),
  ]);
  const row = outbox(context).stepWithHash(hash);
  const ours = row && describeStep(context, row);
  const target = { to: transaction?.to, chainId: pinnedChainId(context) };
  return {
    hash,
    status: receipt ? (receipt.succeeded ? 'mined' : 'reverted') : transaction ? 'pending' : 'unknown',
    from: transaction?.from ?? receipt?.from ?? ours?.from,
    to: transaction?.to ?? receipt?.to ?? ours?.contract,
    nonce: transaction?.nonce ?? ours?.nonce,
    block: receipt?.block,
    call: ours?.call ?? (transaction && explainCalldata(transaction.data, context.network, target).call),
    revert: receipt && !receipt.succeeded ? explainRevert(receipt.revertData) : undefined,
    job: row && { id: row.jobId, title: storedJob(context, row.jobId).title },
  };
}
