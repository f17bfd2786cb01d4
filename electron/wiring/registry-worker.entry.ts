import { parentPort } from 'node:worker_threads';
import { explainMirrorError } from '@app/mirror/mirror-database';
import type { Outcome } from '@app/workspace/worker-pool';

const jobs = {
  storeInThread: async () => (await import('@app/mirror/sync/store-batches')).storeInThread,
  writeRecords: async () => (await import('@app/mirror/snapshots/write-records')).writeRecords,
  readSnapshot: async () => (await import('@app/mirror/snapshots/read-snapshot')).readSnapshot,
  checkSnapshotStep: async () => (await import('@app/mirror/snapshots/check-snapshot')).checkSnapshotStep,
  planDatings: async () => (await import('@store/mirror/plan-dating')).planDatings,
  auditShare: async () => (await import('@app/audit/audit-share')).auditShare,
  judgeShare: async () => (await import('@app/verify/judge-share')).judgeShare,
  findDifferences: async () => (await import('@app/audit/views/find-differences')).findDifferences,
  differencesFromLedger: async () => (await import('@app/audit/against-ledger/find-differences')).differencesFromLedger,
  readIssue: async () => (await import('@app/verify/trust-lists/read-issue')).readIssue,
};

export default async function runJob(task: { job: keyof typeof jobs; input: never }): Promise<Outcome<unknown>> {
  try {
    const run = await jobs[task.job]();
    return { result: await run(task.input, (progress) => parentPort?.postMessage(progress)) };
  } catch (error) {
    return { error: explainMirrorError(error).toJSON() };
  }
}
