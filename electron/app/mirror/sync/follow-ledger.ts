import { isDeepStrictEqual } from 'node:util';
import type { Context } from '@app/workspace/context';
import { pinnedChainId, pinnedContract } from '@app/workspace/networks/pins';
import { knownContractAddress } from '@ebsi/contracts/deployments';
import { LogReader, type Header } from '@ebsi/events/log-reader';
import { Ledger } from '@ebsi/ledger';
import type { RestClient } from '@ebsi/rest';
import { registryDetails } from '@ebsi/writing/core-registry';
import { TrustdeskError } from '@shared/errors/index';
import type { EventKind, LedgerCursor } from '@shared/ledger-events';
import { generationOf, type Service } from '@shared/network';
import type { Task } from '@shared/progress';
import type { Mirror } from '@store/mirror/mirror';

type Contracts = LedgerCursor['contracts'];

const SERVICES: Record<EventKind, Service> = {
  attribute: 'issuersRegistry',
  proxy: 'issuersRegistry',
  did: 'didRegistry',
  schema: 'schemasRegistry',
  policies: 'policiesRegistry',
};

/** The node's ledger is not the one that the mirror has followed, so its registries must not be read either. */
export class OtherLedger extends TrustdeskError {}

/** Anyone's contract can emit a log of the same shape, so only the registries' own addresses are asked for. */
async function findContracts(context: Context, rest: RestClient): Promise<Contracts> {
  const { versions } = context.network;
  const isCore = generationOf(versions) === 'core';
  const chainId = isCore ? 0 : (pinnedChainId(context) ?? (await new Ledger(rest).chainId()));
  const served = async (service: Service): Promise<string> =>
    service === 'policiesRegistry'
      ? (await registryDetails(rest, 'issuersRegistry')).policiesRegistryContract
      : (await registryDetails(rest, service)).contractAddress;
  const contracts: Contracts = {};
  for (const [kind, service] of Object.entries(SERVICES)) {
    // The `setAttribute…` of v4 emit nothing, so its logs never tell all that happened to an attribute.
    if (kind === 'attribute' && versions.issuersRegistry === 'v4') continue;
    const address =
      pinnedContract(context, service) ??
      (isCore ? await served(service) : knownContractAddress(chainId, service, versions[service]));
    if (address) contracts[kind as EventKind] = address.toLowerCase();
  }
  return contracts;
}

/** Whether the logs name every change to what a sync would otherwise have to ask about, one record after another. */
export const namesEverything = ({ attribute, did, schema }: Contracts): boolean => Boolean(attribute && did && schema);

async function assertSameLedger(logs: LogReader, cursor: LedgerCursor, head: Header): Promise<void> {
  const isBehind = head.number < cursor.block;
  const [number, hash] = isBehind ? [0, cursor.genesis] : [cursor.block, cursor.hash];
  if ((number === head.number ? head : await logs.header(number)).hash !== hash) {
    throw new OtherLedger('SYNC_INCOMPLETE', `The ledger was replaced: its block ${number} is not the mirror's.`, {
      remedy: 'If the network was reset, rebuild the mirror (`trustdesk sync --rebuild`). Otherwise use another node.',
    });
  }
  if (isBehind) {
    const message = `The node lags: it is at block ${head.number}, and the mirror has read block ${cursor.block}.`;
    throw new OtherLedger('SYNC_INCOMPLETE', message, {
      remedy:
        'Try again later, or on another node. If the ledger was set back, rebuild the mirror (`trustdesk sync --rebuild`).',
    });
  }
}

export interface LedgerReading {
  contracts: Contracts;
  /** The logs are read from the first block, so the mirror's records may be older than any of them. */
  isFromStart: boolean;
  /** Stores the events up to the head. The cursor moves with each range that was read whole. */
  readLogs(task: Task): Promise<void>;
}

/** Fixes the head, and checks the node's chain against the mirror's. `recheck` asks again where the contracts are. */
export async function openLedger(
  context: Context,
  mirror: Mirror,
  rest: RestClient,
  { recheck = false } = {},
): Promise<LedgerReading> {
  const logs = new LogReader(rest);
  const cursor = mirror.ledger.cursor();
  const head = await logs.header(await logs.headNumber());
  if (cursor) await assertSameLedger(logs, cursor, head);
  const contracts = cursor && !recheck ? cursor.contracts : await findContracts(context, rest);
  if (Object.keys(contracts).length === 0) {
    throw new TrustdeskError('NETWORK_UNAVAILABLE', "The addresses of the registries' contracts are not pinned.");
  }
  const genesis = cursor?.genesis ?? (await logs.header(0)).hash;
  const start = cursor && isDeepStrictEqual(cursor.contracts, contracts) ? cursor.block + 1 : 0;
  return {
    contracts,
    isFromStart: start === 0,
    async readLogs(task) {
      for (let from = start; from <= head.number;) {
        task.progress({ message: "Reading the ledger's logs", done: from - start, total: head.number + 1 - start });
        const { events, last } = await logs.read(contracts, from, head);
        const reached = { block: last.number, hash: last.hash, time: last.timestamp * 1000, genesis, contracts };
        mirror.transaction(() => mirror.ledger.append(events, reached));
        from = last.number + 1;
      }
    },
  };
}
