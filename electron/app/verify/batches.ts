import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { namer, presentTree } from '@app/mirror/names/naming';
import { service, type Context, type Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { writeUserFile } from '@app/workspace/files/user-files';
import { csvFile, csvRows } from '@app/workspace/files/write-csv';
import type { FileHandle } from '@shared/api/operation';
import type { BatchSummary } from '@shared/api/verify';
import { TrustdeskError } from '@shared/errors/index';
import { VerifiedBatch, type RowSelection } from '@store/verified-batch';
import { verifyChunks, type BatchOptions } from './batch/verify-chunks';
import { isCaseLogOn, noteReports } from './tickets/case-log';
import { tokenChunks } from './token-files';

const BATCHES_KEPT = 3;
const COLUMNS = [
  'source',
  'verdict',
  'code',
  'summary',
  'format',
  'issuer',
  'types',
  'cause',
  'actor',
  'nextStep',
] as const;

function discard(batch: VerifiedBatch): void {
  batch.close();
  rmSync(batch.file, { force: true });
}

const keptBatches = service((context) => {
  const batches = new LRUCache<string, VerifiedBatch>({ max: BATCHES_KEPT, dispose: discard });
  context.onClose(() => batches.clear());
  return batches;
});

export function batchOf(context: Context, id: string): VerifiedBatch {
  const batch = keptBatches(context).get(id);
  if (batch) return batch;
  throw new TrustdeskError('INVALID_INPUT', 'These results are no longer kept.', { remedy: 'Verify the files again.' });
}

export async function runBatch(
  context: Context,
  handles: readonly FileHandle[],
  options: Omit<BatchOptions, 'signal'>,
  { signal, progress }: Task,
): Promise<BatchSummary> {
  const exchange = fileExchange(context);
  const files = handles.map((handle) => ({ path: exchange.pathOf(handle), name: handle.name }));
  const counts = { valid: 0, invalid: 0, undetermined: 0 };
  const summary: BatchSummary = { id: randomUUID(), total: 0, counts, unreadable: [] };
  const chunks = tokenChunks(
    files,
    ({ name }, { message }) => summary.unreadable.push({ name, message }),
    (line) => (summary.ignored ??= []).push(line),
    signal,
  );
  const batch = new VerifiedBatch(exchange.reserve('batch.db').path, () =>
    namer({ context, tree: presentTree(context) }),
  );
  try {
    for await (const judged of verifyChunks(context, chunks, { ...options, includeContent: true, signal })) {
      const noted = isCaseLogOn(context) ? noteReports(context, judged) : undefined;
      batch.add(noted?.map((report) => ({ json: JSON.stringify(report) })) ?? judged);
      for (const { verdict } of judged) counts[verdict]++;
      progress({ message: 'Verifying', done: (summary.total += judged.length) });
    }
  } catch (error) {
    discard(batch);
    throw error;
  }
  keptBatches(context).set(summary.id, batch);
  return summary;
}

export async function exportBatch(context: Context, id: string, selection: RowSelection): Promise<FileHandle> {
  const batch = batchOf(context, id);
  async function* text(): AsyncGenerator<string> {
    yield csvFile(COLUMNS, []);
    for (const rows of batch.portions(selection)) {
      yield csvRows(rows.map((row) => COLUMNS.map((column) => row[column])));
      await letOthersRun();
    }
  }
  const { handle, path } = fileExchange(context).reserve('verdicts.csv');
  await writeUserFile(path, text(), { secret: true, durable: false });
  return handle;
}
