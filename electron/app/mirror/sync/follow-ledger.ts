import { isDeepStrictEqual } from 'node:util';
import type { Context, Task } from '@app/workspace/context';
import { LogReader, type Header } from '@ebsi/events/log-reader';
import type { EbsiReader } from '@ebsi/reader';
import { TrustdeskError } from '@shared/errors/index';
import type { LedgerCursor, LedgerEvent } from '@shared/ledger-events';
import type { Mirror } from '@store/mirror/mirror';
import { isObject, parseJson } from '@trust/json';
import type { BatchWriter } from './batch-writer';
import { findContracts, type Contracts } from './find-contracts';
import { withoutSecrets } from './read-proxies';
import { storeBatch } from './store-batches';

/** Finding the writes that leave no log takes every block, so a first reading goes back no further than this. */
const BLOCKS_SEARCHED = 100_000;
const EVENTS_WORTH_A_WORKER = 1000;

/** The node's ledger is not the one that the mirror has followed, so its registries must not be read either. */
export class OtherLedger extends TrustdeskError {}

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

function withoutProxySecrets(event: LedgerEvent): LedgerEvent {
  if (event.kind !== 'proxy') return event;
  const { proxyData = '', ...args } = event.args;
  const proxy = parseJson(String(proxyData));
  return { ...event, args: isObject(proxy) ? { ...args, proxy: JSON.stringify(withoutSecrets(proxy)) } : args };
}

export interface LedgerReading {
  contracts: Contracts;
  /** The logs are read from the first block, so the mirror's records may be older than any of them. */
  isFromStart: boolean;
  /** Stores the events up to the head. The cursor moves with each range that was read whole. */
  readLogs(task: Task, writer?: BatchWriter): Promise<void>;
}

/** Fixes the head, and checks the node's chain against the mirror's. `recheck` asks again where the contracts are. */
export async function openLedger(
  context: Context,
  mirror: Mirror,
  reader: EbsiReader,
  { recheck = false } = {},
): Promise<LedgerReading> {
  const logs = new LogReader(reader);
  const cursor = mirror.ledger.cursor();
  const head = await logs.header(await logs.headNumber());
  if (cursor) await assertSameLedger(logs, cursor, head);
  const contracts = cursor && !recheck ? cursor.contracts : await findContracts(context, reader, cursor?.contracts);
  if (Object.keys(contracts).length === 0) {
    throw new TrustdeskError(
      'NETWORK_UNAVAILABLE',
      "The addresses of the registries' contracts are neither pinned nor found in the logs.",
    );
  }
  const genesis = cursor?.genesis ?? (await logs.header(0)).hash;
  const start = cursor && isDeepStrictEqual(cursor.contracts, contracts) ? cursor.block + 1 : 0;
  const logsNoAttributes = context.network.versions.issuersRegistry === 'v4' && contracts.attribute;
  const callsFrom = logsNoAttributes ? (cursor?.callsFrom ?? Math.max(0, head.number - BLOCKS_SEARCHED)) : undefined;
  const followed = { genesis, contracts, callsFrom };
  return {
    contracts,
    isFromStart: start === 0,
    async readLogs(task, writer) {
      for (let from = start; from <= head.number;) {
        task.progress({ message: "Reading the ledger's logs", done: from - start, total: head.number + 1 - start });
        const { events, last } = await logs.read(followed, from, head);
        const reached = { block: last.number, hash: last.hash, time: last.timestamp * 1000, ...followed };
        const batch = { events: events.map(withoutProxySecrets), cursor: reached };
        if (writer) await writer.write(batch, events.length >= EVENTS_WORTH_A_WORKER);
        else storeBatch(mirror, batch);
        from = last.number + 1;
      }
    },
  };
}
