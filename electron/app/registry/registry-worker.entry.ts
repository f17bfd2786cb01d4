import { parentPort, workerData } from 'node:worker_threads';
import type { Report, WorkerMessage } from './in-worker';
import { explainMirrorError } from './mirror-database';

const jobs = {
  storeBatches: async () => (await import('./sync/store-batches')).storeBatches,
  writeRecords: async () => (await import('./snapshots/write-records')).writeRecords,
  readSnapshot: async () => (await import('./snapshots/read-snapshot')).readSnapshot,
  auditShare: async () => (await import('../audit/audit-share')).auditShare,
  findDifferences: async () => (await import('./views/find-differences')).findDifferences,
  differencesFromLedger: async () => (await import('../audit/against-ledger/find-differences')).differencesFromLedger,
  readIssue: async () => (await import('../trust-lists/read-issue')).readIssue,
};
export type Jobs = typeof jobs;

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);
const report: Report = (progress) => send({ progress });
const { job, input } = workerData as { job: keyof Jobs; input: never };

jobs[job]()
  .then(async (run) => send({ result: await run(input, report) }))
  .catch((error: unknown) => send({ error: explainMirrorError(error).toJSON() }));
