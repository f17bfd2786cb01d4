import type { Service } from '@shared/network';
import { isObject } from '@trust/json';
import { unusableReply } from '../http-errors';
import type { RestClient } from '../rest';
import { isAddress } from '../transaction';

/** Where a node says that one of Core's registries lives. */
export interface RegistryDetails {
  contractAddress: string;
  policiesRegistryContract: string;
}

const DETAILS_LIFE_MS = 30_000;

const lastRead = new WeakMap<RestClient, Map<Service, { details: RegistryDetails; until: number }>>();

function readDetails(value: unknown): RegistryDetails | undefined {
  if (!isObject(value)) return undefined;
  const [contractAddress, policiesRegistryContract] = [value.contractAddress, value.policiesRegistryContract].map(
    String,
  );
  if (!contractAddress || !isAddress(contractAddress)) return undefined;
  if (!policiesRegistryContract || !isAddress(policiesRegistryContract)) return undefined;
  return { contractAddress, policiesRegistryContract };
}

export async function registryDetails(rest: RestClient, service: Service, signal?: AbortSignal) {
  const known = lastRead.get(rest) ?? new Map<Service, { details: RegistryDetails; until: number }>();
  lastRead.set(rest, known);
  const held = known.get(service);
  if (held && held.until > performance.now()) return held.details;
  const details = await rest.json(service, '/details', readDetails, { signal });
  if (!details) throw unusableReply(rest.titleOf(service));
  known.set(service, { details, until: performance.now() + DETAILS_LIFE_MS });
  return details;
}
