import { mirrorOf } from '@app/mirror/mirror-database';
import type { Context, Task } from '@app/workspace/context';
import { pinnedChainId } from '@app/workspace/networks/pins';
import { listIdentities } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import { explainRevert } from '@ebsi/contracts/revert';
import { explainCalldata } from '@ebsi/decode-pasted';
import type { TransactionReport } from '@shared/api/jobs';
import { TrustdeskError } from '@shared/errors/index';
import { didsOfAccount } from '@store/mirror/history-queries';
import { describeStep } from './describe-job';
import { ledger, storedJob } from './outbox';

/** 64 lower-case hex digits, from a hash as people paste it. */
export function readHash(text: string, what: string): string {
  const digits = text.replace(/[\s\p{Cf}"'`]/gu, '').replace(/^0x/i, '');
  if (/^[\da-f]{64}$/i.test(digits)) return digits.toLowerCase();
  throw new TrustdeskError('INVALID_INPUT', `${what} is 64 hexadecimal digits, with or without 0x.`);
}

function didOfAccount(context: Context, account: string, time = Infinity): string | undefined {
  const own = listIdentities(context).filter(({ keys }) =>
    keys.some(({ address }) => address?.toLowerCase() === account.toLowerCase()),
  );
  const dids = own.length > 0 ? own.map(({ did }) => did) : didsOfAccount(mirrorOf(context), account, time);
  return dids.length === 1 ? dids[0] : undefined;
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
  const from = transaction?.from ?? receipt?.from ?? ours?.from;
  const time = receipt && (await ledger(context).blockTime(receipt.block, signal));
  return {
    hash,
    status: receipt ? (receipt.succeeded ? 'mined' : 'reverted') : transaction ? 'pending' : 'unknown',
    from,
    senderDid: from && didOfAccount(context, from, time),
    to: transaction?.to ?? receipt?.to ?? ours?.contract,
    nonce: transaction?.nonce ?? ours?.nonce,
    block: receipt?.block,
    time: time === undefined ? undefined : new Date(time).toISOString(),
    call: ours?.call ?? (transaction && explainCalldata(transaction.data, context.network, target).call),
    revert: receipt && !receipt.succeeded ? explainRevert(receipt.revertData) : undefined,
    job: row && { id: row.jobId, title: storedJob(context, row.jobId).title },
  };
}
