import type { Endpoint, Service } from '@shared/network';
import { contractOf } from '../contracts/catalogue';
import { registryDetails } from '../contracts/core-registry';
import type { IntentKind } from '../intents';
import { Ledger } from '../ledger';
import type { EbsiReader } from '../reader';
import { functionOf, INTENT_KINDS } from './calls';

const PREFIXES: Partial<Record<Service, [legacy: string, core: string]>> = {
  didRegistry: ['DID', 'DidRegistry'],
  issuersRegistry: ['TIR', 'IssuersRegistry'],
  schemasRegistry: ['TSR', 'SchemasRegistry'],
  timestamp: ['TS', 'Timestamp'],
  trackAndTrace: ['TNT', 'TrackAndTrace'],
};

/** The policy that lets its holder make such a write whoever the record belongs to, in the network's own name. */
export function policyName({ versions }: Pick<Endpoint, 'versions'>, kind: IntentKind): string {
  const { service, method } = functionOf(kind);
  const prefix = PREFIXES[service]?.[Number(versions[service] === 'core')];
  return `${prefix}:${method.endsWith('Proxy') ? 'updateIssuer' : method}`;
}

async function checkPolicy(reader: EbsiReader, address: string, kind: IntentKind, signal?: AbortSignal) {
  const { contractAddress, policiesRegistryContract } = await registryDetails(reader, functionOf(kind).service, signal);
  // The contract takes the caller to be the registry that asks, and so counts what was granted for that one alone.
  const answer = await new Ledger(reader).view(
    { contract: contractOf('policiesRegistry', 'core'), to: policiesRegistryContract, from: contractAddress },
    'checkPolicy',
    [policyName(reader.network, kind), address],
    signal,
  );
  // It reverts for a policy that is unknown or switched off, which nobody holds.
  return answer?.[0] === true;
}

/** It throws if the network does not say. */
export async function holdsPolicy(reader: EbsiReader, address: string, kind: IntentKind, signal?: AbortSignal) {
  if (reader.network.versions.policiesRegistry === 'core') return checkPolicy(reader, address, kind, signal);
  return (await reader.policiesOf(address, { signal })).includes(policyName(reader.network, kind));
}

const GUARDED_ON_CORE = INTENT_KINDS.filter((kind) => {
  const { service, method } = functionOf(kind);
  if (service === 'didRegistry') return kind !== 'registerDid';
  return (
    service === 'schemasRegistry' || method.endsWith('HashAlgorithm') || /^(reserveAttribute|addProxy)$/.test(kind)
  );
});

/** By name. Core cannot list an address's policies, so there it is asked about each one that guards a write of ours. */
export async function policiesHeld(reader: EbsiReader, address: string, signal?: AbortSignal): Promise<string[]> {
  if (reader.network.versions.policiesRegistry !== 'core') return reader.policiesOf(address, { signal });
  const held: string[] = [];
  for (const kind of GUARDED_ON_CORE) {
    if (await checkPolicy(reader, address, kind, signal)) held.push(policyName(reader.network, kind));
  }
  return held;
}
