import type { Service } from '@shared/network';
import { contractOf } from '../contracts/catalogue';
import { fetchAbi, registryDetails } from '../contracts/core-registry';
import { abiDifferences } from '../contracts/served-abi';
import type { RestClient } from '../rest';

const WRITTEN: Service[] = ['didRegistry', 'issuersRegistry', 'schemasRegistry', 'timestamp'];

/** Holds every function that we would call on Core against the ABIs that a node publishes. */
export async function contractDifferences(rest: RestClient, signal: AbortSignal) {
  const found = { differences: [] as string[], compared: 0, unpublished: [] as string[] };
  for (const service of WRITTEN) {
    const title = rest.titleOf(service);
    const served = await fetchAbi(rest, service, signal);
    if (!served) {
      found.unpublished.push(title);
      continue;
    }
    const { methods, views = [] } = contractOf(service, 'core');
    const ours = [...methods, ...views.map((abi) => ({ abi }))];
    const { contractAddress } = await registryDetails(rest, service, signal);
    found.differences.push(...abiDifferences(served, contractAddress, ours).map((said) => `${title}: ${said}.`));
    found.compared += ours.length;
  }
  return found;
}
