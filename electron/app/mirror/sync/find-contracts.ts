import type { Context } from '@app/workspace/context';
import { pinnedChainId, pinnedContract } from '@app/workspace/networks/pins';
import { knownContractAddress, SANDBOX_CHAIN_ID } from '@ebsi/contracts/deployments';
import { schemaIdHash } from '@ebsi/events/decode';
import { LogReader } from '@ebsi/events/log-reader';
import { Ledger } from '@ebsi/ledger';
import type { EbsiReader, ListName } from '@ebsi/reader';
import { registryDetails } from '@ebsi/contracts/core-registry';
import type { EventKind, LedgerCursor } from '@shared/ledger-events';
import { generationOf, type Service } from '@shared/network';
import { textOf } from '@trust/json';
import { normaliseSchemaId } from '@trust/schemas/ids';

export type Contracts = LedgerCursor['contracts'];

const SERVICES = {
  attribute: 'issuersRegistry',
  did: 'didRegistry',
  schema: 'schemasRegistry',
  policies: 'policiesRegistry',
} satisfies Partial<Record<EventKind, Service>>;

type Kind = keyof typeof SERVICES;

async function endsOf(reader: EbsiReader, list: ListName): Promise<string[]> {
  const { items, total = 0, isLast } = await reader.listPage(list, 1);
  return isLast ? items : [...items, ...(await reader.listPage(list, Math.ceil(total / items.length))).items];
}

/** A registry's oldest and newest records, as its logs name them. */
async function sampleOf(reader: EbsiReader, kind: Kind): Promise<string[]> {
  if (kind === 'policies') {
    const readUser = ({ user, address }: Record<string, unknown>) => textOf(user ?? address)?.toLowerCase();
    return (await reader.page('policiesRegistry', '/users', 1, readUser))?.items ?? [];
  }
  if (kind !== 'schema') return endsOf(reader, kind === 'did' ? 'DIDs' : 'issuers');
  return (await endsOf(reader, 'schemas')).flatMap((id) => normaliseSchemaId(id) ?? []).map(schemaIdHash);
}

/**
 * The legacy APIs do not say where their contracts are. A registry's is the one that logged both its oldest and its
 * newest records, which another version beside it has not. Of several it is the earliest, as a copy comes later.
 */
async function discover(reader: EbsiReader, kinds: Kind[]): Promise<Contracts> {
  const samples = new Map<EventKind, Set<string>>();
  for (const kind of kinds) samples.set(kind, new Set(await sampleOf(reader, kind)));
  const logged = new Map<string, { kind: EventKind; address: string; names: Set<string> }>();
  for await (const { kind, address, did, item, args } of new LogReader(reader).ofEveryContract()) {
    const name = did || String(args.idHash ?? item);
    if (!samples.get(kind)?.has(name)) continue;
    const contract = logged.get(kind + address) ?? { kind, address, names: new Set<string>() };
    logged.set(kind + address, contract);
    contract.names.add(name);
  }
  const found: Contracts = {};
  for (const { kind, address, names } of logged.values())
    if (names.size === samples.get(kind)?.size) found[kind] ??= address;
  return found;
}

/** Anyone's contract can emit a log of the same shape, so only the registries' own addresses are asked for. */
export async function findContracts(context: Context, reader: EbsiReader, before: Contracts = {}): Promise<Contracts> {
  const { versions } = context.network;
  const isCore = generationOf(versions) === 'core';
  const chainId = isCore ? 0 : (pinnedChainId(context) ?? (await new Ledger(reader).chainId()));
  const published = (service: Service) => knownContractAddress(chainId, service, versions[service]);
  async function stated(service: Service): Promise<string | undefined> {
    if (!isCore) return chainId === SANDBOX_CHAIN_ID ? published(service) : undefined;
    if (service !== 'policiesRegistry') return (await registryDetails(reader, service)).contractAddress;
    return (await registryDetails(reader, 'issuersRegistry')).policiesRegistryContract;
  }
  const kinds = Object.keys(SERVICES) as Kind[];
  const certain: Contracts = {};
  for (const kind of kinds) certain[kind] = pinnedContract(context, SERVICES[kind]) ?? (await stated(SERVICES[kind]));
  const open = kinds.filter((kind) => !certain[kind]);
  const found = open.length > 0 ? await discover(reader, open) : {};

  const contracts: Contracts = {};
  for (const kind of kinds) {
    const address = certain[kind] ?? found[kind] ?? before[kind] ?? published(SERVICES[kind]);
    if (address) contracts[kind] = address.toLowerCase();
  }
  return contracts.attribute ? { ...contracts, proxy: contracts.attribute } : contracts;
}
