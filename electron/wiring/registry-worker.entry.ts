import { parentPort, workerData } from 'node:worker_threads';
import { explainMirrorError } from '@app/mirror/mirror-database';
import type { Report, WorkerMessage } from '@app/workspace/in-worker';

const jobs = {
  storeBatches: async () => (await import('@app/mirror/sync/store-batches')).storeBatches,
  writeRecords: async () => (await import('@app/mirror/snapshots/write-records')).writeRecords,
  readSnapshot: async () => (await import('@app/mirror/snapshots/read-snapshot')).readSnapshot,
  auditShare: async () => (await import('@app/audit/audit-share')).auditShare,
  judgeShare: async () => (await import('@app/verify/judge-share')).judgeShare,
  findDifferences: async () => (await import('@app/audit/views/find-differences')).findDifferences,
  differencesFromLedger: async () => (await import('@app/audit/against-ledger/find-differences')).differencesFromLedger,
  readIssue: async () => (await import('@app/verify/trust-lists/read-issue')).readIssue,
};

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);
const report: Report = (progress) => send({ progress });
const { job, input } = workerData as { job: keyof typeof jobs; input: never };

jobs[job]()
  .then(async (run) => send({ result: await run(input, report) }))
  .catch((error: unknown) => send({ error: explainMirrorError(error).toJSON() }));
