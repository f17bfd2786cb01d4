import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { outbox } from '@app/workspace/stores/outbox';
import { encodeCall } from '@ebsi/contracts/codec';
import { registryDetails } from '@ebsi/contracts/core-registry';
import { isReveal } from '@ebsi/writing/commitment';
import { guessedGas, withMargin } from '@ebsi/writing/gas';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import type { Fee } from '@shared/fee';
import { transactionKey } from '../identities/signers';
import { fillOutputs } from '../steps/outputs';
import { ledger, stopJob, storedJob } from './outbox';
import { proposalOf } from './propose';

/** An approval covers a price of up to this many times the one that was shown. */
const PRICE_LEEWAY = 2n;

function addressOf(context: Context, { signer, keyId }: TransactionStep): string {
  const identity = knownIdentity(context, signer.did);
  // A key that the job has yet to make has no address, and the present one stands in for it.
  const named = identity.keys.find(({ id }) => id === keyId);
  return named?.address ?? transactionKey(identity).address;
}

async function gasOf(context: Context, { call }: TransactionStep, from: string, signal: AbortSignal): Promise<bigint> {
  const { data } = encodeCall(context.network.versions, { ...call, args: fillOutputs(call.args, () => '') });
  // The hashes of a reveal stay here until the commitment to them is mined.
  if (isReveal(call)) return guessedGas(data);
  const { contractAddress: to } = await registryDetails(ebsiReader(context), call.service, signal);
  if ('reverted' in (await ledger(context).simulate({ from, to, data }, signal))) return guessedGas(data);
  return withMargin(await ledger(context).estimateGas({ from, to, data }, signal));
}

/** What an open review will cost; null where nothing can. The price that it gives is the one that approval accepts. */
export async function quoteFee(context: Context, { reviewId }: { reviewId: string }, { signal }: Task) {
  const proposal = proposalOf(context, reviewId);
  const steps = proposal.steps.filter((step) => step.kind === 'transaction');
  if (steps.length === 0 || !capabilitiesOf(context.network).gasMayCostMoney) return null;
  const price = await ledger(context).gasPrice(signal);
  const payers = new Map<string, { name: string; fee: bigint }>();
  // One trial for each function: a job may hold thousands of calls that are much alike.
  const gasByMethod = new Map<string, bigint>();
  for (const step of price > 0n ? steps : []) {
    const address = addressOf(context, step);
    const gas = gasByMethod.get(step.call.method) ?? (await gasOf(context, step, address, signal));
    gasByMethod.set(step.call.method, gas);
    payers.set(address, { name: step.signer.name, fee: (payers.get(address)?.fee ?? 0n) + gas * price });
  }
  const accounts: Fee['accounts'] = [];
  for (const [address, { name, fee }] of payers) {
    accounts.push({ name, address, fee: String(fee), balance: String(await ledger(context).balance(address, signal)) });
  }
  proposal.gasPrice = String(price);
  const total = accounts.reduce((sum, { fee }) => sum + BigInt(fee), 0n);
  return { gasPrice: String(price), total: String(total), accounts } satisfies Fee;
}

/** Stops the job at a price that nobody has seen. The error shows it, so the retry of a stopped job accepts it. */
export function assertPriceApproved(context: Context, jobId: string, price: bigint): void {
  const approved = BigInt(storedJob(context, jobId).gasPrice ?? 0);
  if (price <= approved * PRICE_LEEWAY) return;
  const error = new TrustdeskError(
    'FEE_RISEN',
    `A unit of gas now costs ${price} wei, and this job was approved at ${approved}. Nothing more was signed.`,
  );
  const store = outbox(context);
  store.atomically(() => {
    stopJob(context, jobId, error);
    store.setGasPrice(jobId, String(price));
  });
  throw error;
}
