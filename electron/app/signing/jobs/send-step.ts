import { isOutage } from '@ebsi/http-errors';
import type { SignedTransaction } from '@ebsi/transaction';
import { hasCode, orFault, TrustdeskError } from '@shared/errors/index';
import type { StepRow } from '@store/outbox-store';
import { assertNotAbandoned, ledger, networkWriter, updateStep } from './outbox';
import { lookForReceipt, lostItsNonce, nonceIsSpent, type SignedRow } from './outcome';
import { assertStillWanted } from './overtaken';
import { poller, timeouts } from './timeouts';
import { despiteLag, type Write } from './write';

const MAX_SENDS = 4;
const IN_THE_POOL = /known transaction|already known/i;
const NONCE_IS_TAKEN = /nonce too low|underpriced/i;

export const UNSIGNED = {
  stage: 'planned',
  sender: null,
  nonce: null,
  hash: null,
  signedJson: null,
  receiptJson: null,
  watched: 0,
} as const;

function outcomeUnknown({ hash }: SignedRow, why: string): TrustdeskError {
  return new TrustdeskError('OUTCOME_UNKNOWN', `The outcome of transaction ${hash} is unknown. ${why}`);
}

/** Sending the same bytes again cannot write twice: they have one nonce. */
async function send(write: Write, row: SignedRow): Promise<'taken' | 'had already' | TrustdeskError> {
  const { context, contract, bearer, signal } = write;
  const signed = JSON.parse(row.signedJson) as SignedTransaction;
  const attempt = async () => {
    try {
      await networkWriter(context).send(contract, signed, bearer, signal);
      return 'taken';
    } catch (error) {
      if (!hasCode(error, 'REQUEST_REFUSED')) throw error;
      if (IN_THE_POOL.test(error.message)) return 'had already';
      // Perhaps by this very transaction. The ledger is asked next.
      if (NONCE_IS_TAKEN.test(error.message)) return 'taken';
      throw error;
    }
  };
  return orFault(despiteLag(write, attempt), 'REQUEST_REFUSED', 'ACCESS_REFUSED', 'DID_UNREGISTERED');
}

/**
 * signed → sent → mined or reverted; or back to planned, once it is certain that these bytes can never be mined.
 * A step that was signed by an earlier run may have been sent already, so the ledger is asked first.
 */
export async function sendStep(write: Write, signed: SignedRow, signedJustNow: boolean): Promise<StepRow> {
  const { context, signal } = write;
  const { miningMs, lagMs, resendMs } = timeouts(context);
  let row = signed;
  let neverSent = signedJustNow;
  let sends = 0;
  let chaseAt = 0;
  /** Thrown only once the ledger says that it does not hold the transaction after all. */
  let refusal: TrustdeskError | undefined;
  let nonceSpentSince: number | undefined;
  let outageSince: number | undefined;

  const sendNow = async (): Promise<void> => {
    const answer = await send(write, row);
    sends++;
    if (answer instanceof TrustdeskError) return void (refusal = answer);
    // The node that takes transactions may not be the one that answers questions, and then nothing was lost.
    if (answer === 'had already') sends = 1;
    if (row.stage !== 'sent') row = updateStep(context, row, { stage: 'sent' }) as SignedRow;
  };

  /** For a transaction without a receipt: is it on its way, lost, or dead? */
  const chase = async (): Promise<StepRow | undefined> => {
    if (await lostItsNonce(context, row, signal)) return updateStep(context, row, UNSIGNED);
    if (await ledger(context).transaction(row.hash, signal)) return undefined;
    if (await nonceIsSpent(context, row, signal)) {
      // The count may come from a node that is ahead of the one that was asked for the receipt.
      if (performance.now() - (nonceSpentSince ??= performance.now()) < lagMs) return undefined;
      updateStep(context, row, { stage: 'dropped', watched: 0 });
      throw new TrustdeskError(
        'TRANSACTION_DROPPED',
        `Transaction ${row.hash} was not mined: one that was signed elsewhere with the same key took its nonce.`,
        { remedy: 'Find out who else uses this key. Retrying the job signs the step anew.' },
      );
    }
    if (refusal) throw refusal;
    if (sends < MAX_SENDS) {
      await assertStillWanted(write, row);
      return void (await sendNow());
    }
    updateStep(context, row, { stage: 'dropped' });
    throw new TrustdeskError(
      'TRANSACTION_DROPPED',
      `The transaction was sent ${sends} times, and the ledger lost it each time.`,
    );
  };

  const poll = poller(miningMs, signal);
  do {
    assertNotAbandoned(context, row.jobId);
    try {
      if (neverSent) {
        neverSent = false;
        await sendNow();
        chaseAt = refusal ? 0 : performance.now() + resendMs;
      }
      const mined = await lookForReceipt(context, row, signal);
      if (mined) return mined;
      if (performance.now() >= chaseAt) {
        const replanned = await chase();
        if (replanned) return replanned;
        chaseAt = refusal ? 0 : performance.now() + resendMs * Math.max(1, sends ** 2 / 2);
      }
      outageSince = undefined;
    } catch (error) {
      if (!isOutage(error)) throw error;
      if (performance.now() - (outageSince ??= performance.now()) >= lagMs / 2)
        throw outcomeUnknown(row, error.message);
    }
  } while (await poll.again());
  throw outcomeUnknown(row, `It was not mined within ${Math.round(miningMs / 1000)} seconds.`);
}
