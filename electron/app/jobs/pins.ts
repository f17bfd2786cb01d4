import { knownContractAddress, SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { sameHex } from '@ebsi/transaction';
import { TrustdeskError } from '@shared/errors/index';
import { serviceTitle, type Service } from '@shared/network';
import type { PinRequest } from '@shared/review';
import type { Context } from '../context';
import { ledger, outbox } from './outbox';

const CHAIN_ID = 'chain id';

const titleOf = ({ network }: Context, service: Service): string => serviceTitle(service, network.versions[service]);

export function pinnedChainId(context: Context): number | undefined {
  if (context.network.kind === 'sandbox') return SANDBOX_CHAIN_ID;
  return Number(outbox(context).pins().get(CHAIN_ID)) || context.network.chainId;
}

export function pinnedContract(context: Context, service: Service): string | undefined {
  if (context.network.kind === 'sandbox') return sandboxContractAddress(service, context.network.versions[service]);
  return outbox(context).pins().get(titleOf(context, service));
}

export function pinChainId(context: Context, chainId: number): void {
  outbox(context).setPin(CHAIN_ID, String(chainId));
}

export function pinContract(context: Context, service: Service, address: string): void {
  outbox(context).setPin(titleOf(context, service), address);
}

/** Confirming a first pin never replaces one that another job has recorded meanwhile. */
export function confirmPin(context: Context, { registry, chainId, contract }: PinRequest): void {
  const store = outbox(context);
  store.atomically(() => {
    if (pinnedChainId(context) === undefined) pinChainId(context, chainId);
    if (!store.pins().has(registry)) store.setPin(registry, contract);
  });
}

/** The ledger's own chain id, unless it contradicts the pin. */
export async function checkedChainId(context: Context, signal: AbortSignal): Promise<number> {
  const chainId = await ledger(context).chainId(signal);
  const pinned = pinnedChainId(context);
  if (pinned === undefined || pinned === chainId) return chainId;
  throw new TrustdeskError(
    'PIN_MISMATCH',
    `The ledger of ${context.network.name} names chain ${chainId}, but chain ${pinned} is pinned. Nothing more was signed.`,
  );
}

/** What the user must confirm before anything is signed for this contract; undefined if nothing. */
export function pinToConfirm(
  context: Context,
  service: Service,
  chainId: number,
  contract: string,
): PinRequest | undefined {
  if (pinnedContract(context, service)) return undefined;
  const known = knownContractAddress(chainId, service, context.network.versions[service]);
  const expected = known && !sameHex(known, contract) ? known : undefined;
  const request = { registry: titleOf(context, service), chainId, contract, expected };
  // What is signed for a sandbox's chain is worthless on any other, so joining one needs no question.
  if (chainId !== SANDBOX_CHAIN_ID || expected || context.network.kind !== 'custom') return request;
  confirmPin(context, request);
  return undefined;
}
