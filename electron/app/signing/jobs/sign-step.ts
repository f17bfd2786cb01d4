import { pinnedChainId, pinnedContract } from '@app/workspace/networks/pins';
import { outbox } from '@app/workspace/stores/outbox';
import { differences, signTransaction, type UnsignedTransaction } from '@ebsi/transaction';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import { serviceTitle } from '@shared/network';
import type { PinRequest } from '@shared/review';
import type { StepRow } from '@store/outbox-store';
import type { TransactionSigner } from '../identities/signers';
import { journal } from '../journal';
import { assertPublishable } from '../publishable';
import { assertPriceApproved } from './fee';
import { assertNotAbandoned, ledger, networkWriter, storedJob, updateStep } from './outbox';
import { isSigned, lookForReceipt } from './outcome';
import { assertSameBase } from './overtaken';
import { checkedChainId, pinToConfirm } from './pins';
import { poller, timeouts } from './timeouts';
import { despiteLag, type Write } from './write';

const NONCE_PAUSE_MS = 100;

export class PinNeeded extends Error {
  constructor(readonly pin: PinRequest) {
    super('A pin needs confirmation.');
  }
}

/**
 * Lets the account's transactions that are in the node's pool be mined first. One that the node does not know, or that
 * was abandoned, is not waited for: ours takes its nonce, and only one of the two can ever be mined.
 */
async function waitForEarlier({ context, signal }: Write, sender: string): Promise<void> {
  for (const earlier of outbox(context).openStepsOf(sender).filter(isSigned)) {
    const poll = poller(timeouts(context).miningMs / 4, signal);
    while (!(await lookForReceipt(context, earlier, signal))) {
      const { id, title, state } = storedJob(context, earlier.jobId);
      if (state === 'abandoned' || !(await ledger(context).transaction(earlier.hash, signal))) break;
      if (await poll.again()) continue;
      throw new TrustdeskError(
        'ACCOUNT_BLOCKED',
        `A transaction of job ${id.slice(0, 8)} (${title}) is still waiting to be mined, and has this key's next nonce.`,
      );
    }
  }
}

function refusal({ contract }: Write, found: ReturnType<typeof differences>): TrustdeskError {
  const said = found.map(({ message }) => message).join('; ');
  const onlyPins = found.every(({ field }) => field === 'to' || field === 'chainId');
  return new TrustdeskError(
    onlyPins ? 'PIN_MISMATCH' : 'TRANSACTION_ALTERED',
    `${serviceTitle(contract.service, contract.version)} built another transaction than the one you approved: ${said}. It was not signed.`,
  );
}

/** Gives the transaction only if it is the approved call, for the pinned contract and chain, at an approved price. */
async function buildChecked(write: Write, from: string): Promise<UnsignedTransaction> {
  const { context, call, contract, method, data, bearer, signal } = write;
  const { gasMayCostMoney: paysForGas } = capabilitiesOf(context.network);
  const chainId = pinnedChainId(context) ?? (await checkedChainId(context, signal));
  let fault: TrustdeskError | undefined;
  const poll = poller(timeouts(context).lagMs / 4, signal, NONCE_PAUSE_MS);
  do {
    const built = await despiteLag(write, () =>
      networkWriter(context).prepare({ contract, method, data, args: call.args, from }, bearer, signal),
    );
    const counted = await ledger(context).transactionCount(from, signal);
    const nonce = Math.max(counted, outbox(context).minedCount(from));
    const found = differences(built, {
      from,
      data,
      chainId,
      nonce,
      paysForGas,
      to: pinnedContract(context, call.service),
    });
    if (found.length === 0) {
      const pin = pinToConfirm(context, call.service, chainId, built.to);
      if (pin) throw new PinNeeded(pin);
      assertPriceApproved(context, write.job.id, BigInt(built.gasPrice));
      return built;
    }
    fault = refusal(write, found);
    // A nonce alone may differ because the registry and the ledger asked different nodes.
    if (found.some(({ field }) => field !== 'nonce')) break;
    if (counted < nonce && Number(built.nonce) === counted) {
      fault = new TrustdeskError(
        'TRANSACTION_ALTERED',
        `The ledger counts ${counted} transactions of ${from}, but ${nonce} were seen mined. Nothing more was signed.`,
        {
          remedy:
            'Retry once the node has caught up. If the network was reset, forget its pins with `trustdesk network pin --forget`.',
        },
      );
    }
  } while (await poll.again());
  throw fault;
}

/** planned → signed. The bytes and their journal entry are stored together, before anyone else sees the signature. */
export async function signStep(write: Write, row: StepRow, signer: TransactionSigner): Promise<StepRow> {
  const { context, step, call, why, signal } = write;
  assertPublishable(`"${step.title}"`, call.args);
  await waitForEarlier(write, signer.address);
  const built = await buildChecked(write, signer.address);
  await assertSameBase(write, row);
  const { hash, signed } = await signTransaction(built, signer);
  signal.throwIfAborted();
  return outbox(context).atomically(() => {
    assertNotAbandoned(context, row.jobId);
    journal(context).record({
      kind: 'transaction',
      signer: step.signer,
      keyId: signer.keyId,
      what: `${step.title} (${call.method})`,
      why,
      digest: hash,
    });
    return updateStep(context, row, {
      stage: 'signed',
      sender: signer.address,
      nonce: Number(built.nonce),
      hash,
      signedJson: JSON.stringify(signed),
      watched: 1,
    });
  });
}
