import { MessageChannel, parentPort, workerData } from 'node:worker_threads';
import { referencesOf } from '@ebsi/references';
import type { Lookups } from '@trust/checks/evidence-client';
import { assembleVerifier, type SourcedToken } from '../assemble';
import { sourcesThrough } from '../sources';
import { askThrough } from './ask-main-thread';
import { judge, type Judged } from './judge';
import type { Turn, WorkerSetup } from './verify-workers';

// A token's parts are too large for Node's usual pool, and would each be allocated and swept on their own.
Buffer.poolSize = 256 * 1024;

const { network, settings } = workerData as WorkerSetup;
const { port1: port, port2: theirs } = new MessageChannel();
parentPort?.postMessage(theirs, [theirs]);
const verifier = assembleVerifier({ ...sourcesThrough(askThrough(port), network, referencesOf(network)), settings });

let shared: { period?: string; lookups: Lookups } = { lookups: new Map() };

export default function judgeChunk({ tokens, options, period }: Turn & { tokens: SourcedToken[] }): Promise<Judged[]> {
  if (period === undefined || period !== shared.period) shared = { period, lookups: new Map() };
  return judge(verifier, tokens, options, shared.lookups);
}

// Nearly every credential names a schema, so ajv loads while the first reads are under way.
void import('@trust/schemas/compile');
