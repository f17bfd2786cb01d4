import type { HttpReply } from '@net/transport';
import { getOrMake } from '@shared/maps';
import { serviceUrl, type Service } from '@shared/network';
import { isObject } from '@trust/json';
import { unexpectedStatus, unusableReply } from '../http-errors';
import type { RestClient } from '../rest';
import { isAddress } from '../transaction';
import { readAbi, type ServedAbi } from './served-abi';

/** Where a node says that one of Core's registries lives. */
export interface RegistryDetails {
  contractAddress: string;
  policiesRegistryContract: string;
}

const REPLY_LIFE_MS = 30_000;

type Read<Value> = (rest: RestClient, service: Service, signal?: AbortSignal) => Promise<Value>;

/** A job of many steps asks once in a while, and not for each. */
function remembered<Value>(read: Read<Value>): Read<Value> {
  const lastRead = new WeakMap<RestClient, Map<Service, { value: Value; until: number }>>();
  return async (rest, service, signal) => {
    const known = getOrMake(lastRead, rest, () => new Map());
    const held = known.get(service);
    if (held && held.until > performance.now()) return held.value;
    const value = await read(rest, service, signal);
    known.set(service, { value, until: performance.now() + REPLY_LIFE_MS });
    return value;
  };
}

function readDetails(value: unknown): RegistryDetails | undefined {
  if (!isObject(value)) return undefined;
  const contractAddress = String(value.contractAddress);
  const policiesRegistryContract = String(value.policiesRegistryContract);
  if (!isAddress(contractAddress) || !isAddress(policiesRegistryContract)) return undefined;
  return { contractAddress, policiesRegistryContract };
}

export const registryDetails = remembered(async (rest, service, signal) => {
  const details = await rest.json(service, '/details', readDetails, { signal });
  if (!details) throw unusableReply(rest.titleOf(service));
  return details;
});

/** Undefined for a node that has no such route. It must say so twice, since that switches a check off. */
export async function fetchAbi(
  rest: RestClient,
  service: Service,
  signal?: AbortSignal,
): Promise<ServedAbi | undefined> {
  const url = `${serviceUrl(rest.network, service)}/abi`;
  const ask = () => rest.http.request({ url, headers: { accept: 'application/json' }, signal });
  const lacksRoute = ({ status }: HttpReply): boolean => status === 404 || status === 405;
  let reply = await ask();
  if (lacksRoute(reply)) reply = await ask();
  if (lacksRoute(reply)) return undefined;
  if (reply.status !== 200) throw unexpectedStatus(rest.titleOf(service), reply);
  const abi = readAbi(reply.body);
  if (!abi) throw unusableReply(rest.titleOf(service));
  return abi;
}

export const servedAbi = remembered(fetchAbi);
