import { ebsiReader } from '@app/mirror/clients';
import { transactionKey } from '@app/signing/identities/signers';
import { bearerFor } from '@app/signing/jobs/access-tokens';
import { networkWriter } from '@app/signing/jobs/outbox';
import { checkedChainId } from '@app/signing/jobs/pins';
import { fillOutputs } from '@app/signing/steps/outputs';
import { currentClearance } from '@app/signing/teams/gate';
import { teamsOver } from '@app/signing/teams/teams';
import type { Context, Task } from '@app/workspace/context';
import { describeNetwork, mayBeSameNetwork, networkLabel } from '@app/workspace/networks/network-label';
import { confirmPin, pinnedContract, titleOf } from '@app/workspace/networks/pins';
import type { Step, TransactionStep } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { encodeCall } from '@ebsi/contracts/codec';
import { scopeOf } from '@ebsi/contracts/contract';
import { registryDetails } from '@ebsi/contracts/core-registry';
import { knownContractAddress } from '@ebsi/contracts/deployments';
import { sameHex } from '@ebsi/transaction';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { generationOf, type Service } from '@shared/network';
import { DID_CONTEXTS } from '@trust/did/document';
import { textOf } from '@trust/json';
import type { ProposalBody } from './proposal-file';

type Binding = Pick<ProposalBody, 'network' | 'contracts'>;

const servicesOf = (steps: readonly Step[]): Service[] => [
  ...new Set(steps.flatMap((step) => (step.kind === 'transaction' ? [step.call.service] : []))),
];

const knownContract = (context: Context, service: Service, chainId = 0): string | undefined =>
  pinnedContract(context, service) ?? knownContractAddress(chainId, service, context.network.versions[service]);

async function contractOf(context: Context, service: Service, chainId: number, { signal }: Task) {
  const known = knownContract(context, service, chainId);
  if (known || generationOf(context.network.versions) !== 'core') return known;
  return (await registryDetails(ebsiReader(context), service, signal)).contractAddress;
}

/**
 * A legacy API names its contract only in a transaction that it builds, so one is built and thrown away. The request
 * for the access token is all that a ruled key signs before it has the approvals.
 */
async function contractBuiltFor(context: Context, planned: TransactionStep, { signal }: Task): Promise<string> {
  const drafted = planned.call.kind === 'updateDocument' ? JSON.stringify({ '@context': DID_CONTEXTS }) : '';
  const call = { ...planned.call, args: fillOutputs(planned.call.args, () => drafted) };
  const encoded = encodeCall(context.network.versions, call);
  const { did } = planned.signer;
  const credential = textOf(planned.access?.credential);
  const scope = scopeOf(encoded.method, { invited: credential !== undefined });
  const why = 'To learn which contract a proposal writes to';
  const bearer = bearerFor(context, { did, scope, method: encoded.method, credential, why }, signal);
  const from = transactionKey(knownIdentity(context, did), planned.keyId).address;
  const clearance = new Map(teamsOver(context, did).map((team) => [team.did, team.revision]));
  try {
    const request = { ...encoded, args: call.args, from };
    return (await currentClearance.run(clearance, () => networkWriter(context).prepare(request, bearer, signal))).to;
  } catch (cause) {
    if (!hasCode(cause, 'ACCESS_REFUSED', 'REQUEST_REFUSED', 'DID_UNREGISTERED')) throw cause;
    const message = `${titleOf(context, call.service)} did not name its contract, so nothing was proposed. ${cause.message}`;
    const remedy = "Get its address from the network's operator, and pin it with `trustdesk network pin`.";
    throw new TrustdeskError(cause.code, message, { remedy, cause });
  }
}

/** The network, chain and contracts that these steps would write to. */
export async function bindingOf(context: Context, steps: readonly Step[], task: Task): Promise<Binding> {
  const network = networkLabel(context.network);
  const writes = steps.filter((step) => step.kind === 'transaction');
  if (writes.length === 0) return { network, contracts: {} };
  const chainId = await checkedChainId(context, task.signal);
  const contracts: Binding['contracts'] = {};
  for (const step of writes) {
    const { service } = step.call;
    contracts[service] ??=
      (await contractOf(context, service, chainId, task)) ?? (await contractBuiltFor(context, step, task));
  }
  return { network: { ...network, chainId }, contracts };
}

export const unknownContracts = (context: Context, { steps, network, contracts }: ProposalBody): string[] =>
  servicesOf(steps)
    .filter((service) => !knownContract(context, service, network.chainId))
    .map(
      (service) =>
        `It writes to ${contracts[service]} as ${titleOf(context, service)}, which is not pinned here. Compare that address with the one that the network's operator publishes.`,
    );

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
  const stale = (what: string, bound: unknown = 'nothing', ours: unknown = 'not known') =>
    new TrustdeskError(
      'PROPOSAL_STALE',
      `The proposal names ${String(bound)} as ${what}, and here it is ${String(ours)}.`,
    );
  for (const service of servicesOf(body.steps)) {
    const chainId = await checkedChainId(context, task.signal);
    if (chainId !== body.network.chainId) throw stale('the chain', body.network.chainId, chainId);
    const [bound, ours] = [body.contracts[service], await contractOf(context, service, chainId, task)];
    if (!bound || !sameHex(bound, ours ?? bound))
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
