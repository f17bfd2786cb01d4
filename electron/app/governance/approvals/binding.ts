import { ebsiReader } from '@app/mirror/clients';
import { checkedChainId } from '@app/signing/jobs/pins';
import type { Context } from '@app/workspace/context';
import { describeNetwork, mayBeSameNetwork, networkLabel } from '@app/workspace/networks/network-label';
import { confirmPin, pinnedContract, titleOf } from '@app/workspace/networks/pins';
import type { Step } from '@app/workspace/steps';
import { knownContractAddress } from '@ebsi/contracts/deployments';
import { sameHex } from '@ebsi/transaction';
import { registryDetails } from '@ebsi/writing/core-registry';
import { TrustdeskError } from '@shared/errors/index';
import { generationOf, type Service } from '@shared/network';
import type { Task } from '@shared/progress';
import type { ProposalBody } from './proposal-file';

type Binding = Pick<ProposalBody, 'network' | 'contracts'>;

const servicesOf = (steps: readonly Step[]): Service[] => [
  ...new Set(steps.flatMap((step) => (step.kind === 'transaction' ? [step.call.service] : []))),
];

/** A legacy API names its contract only in a transaction that it builds, so before a first write none may be known. */
async function contractOf(context: Context, service: Service, chainId: number, { signal }: Task) {
  const { versions } = context.network;
  const known = pinnedContract(context, service) ?? knownContractAddress(chainId, service, versions[service]);
  if (known || generationOf(versions) !== 'core') return known;
  return (await registryDetails(ebsiReader(context), service, signal)).contractAddress;
}

/** The network, chain and contracts that these steps would write to, as this workspace knows them. */
export async function bindingOf(context: Context, steps: readonly Step[], task: Task): Promise<Binding> {
  const network = networkLabel(context.network);
  const services = servicesOf(steps);
  if (services.length === 0) return { network, contracts: {} };
  const chainId = await checkedChainId(context, task.signal);
  const contracts: Binding['contracts'] = {};
  for (const service of services) contracts[service] = await contractOf(context, service, chainId, task);
  return { network: { ...network, chainId }, contracts };
}

export function assertSameNetwork(context: Context, { network }: Binding): void {
  const ours = networkLabel(context.network);
  if (mayBeSameNetwork(network, ours)) return;
  throw new TrustdeskError(
    'PROPOSAL_ELSEWHERE',
    `The proposal is for ${describeNetwork(network)}, and ${ours.name} is at ${describeNetwork(ours)}.`,
    { remedy: 'If that is a network of yours, select it and open the proposal again.' },
  );
}

export async function assertSameContracts(context: Context, body: ProposalBody, task: Task): Promise<void> {
  const { network, contracts } = await bindingOf(context, body.steps, task);
  const stale = (what: string, bound: unknown, ours: unknown) =>
    new TrustdeskError(
      'PROPOSAL_STALE',
      `The proposal names ${String(bound)} as ${what}, and here it is ${String(ours)}.`,
    );
  if (network.chainId !== body.network.chainId) throw stale('the chain', body.network.chainId, network.chainId);
  for (const service of servicesOf(body.steps)) {
    const [bound, ours] = [body.contracts[service], contracts[service]];
    if (bound && ours && !sameHex(bound, ours))
      throw stale(`the contract of ${titleOf(context, service)}`, bound, ours);
  }
}

/** So that a first write cannot go to another contract than the one that was approved. */
export function pinContracts(context: Context, { network: { chainId }, contracts, steps }: ProposalBody): void {
  for (const service of servicesOf(steps)) {
    const contract = contracts[service];
    if (contract && chainId !== undefined && !pinnedContract(context, service))
      confirmPin(context, { registry: titleOf(context, service), chainId, contract });
  }
}
