import type { Context } from '@app/workspace/context';
import { confirmPin, pinnedChainId, pinnedContract, titleOf } from '@app/workspace/networks/pins';
import { knownContractAddress, SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { sameHex } from '@ebsi/transaction';
import { TrustdeskError } from '@shared/errors/index';
import type { Service } from '@shared/network';
import type { PinRequest } from '@shared/review';
import { ledger } from './outbox';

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
