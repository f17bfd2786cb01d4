import { SANDBOX_CHAIN_ID, sandboxContractAddress } from '@ebsi/contracts/deployments';
import { serviceTitle, type Service } from '@shared/network';
import type { PinRequest } from '@shared/review';
import type { Context } from '../context';
import { outbox } from '../stores/outbox';

const CHAIN_ID = 'chain id';

export const titleOf = ({ network }: Context, service: Service): string =>
  serviceTitle(service, network.versions[service]);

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
