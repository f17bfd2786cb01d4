import type { ContractCall } from '@ebsi/contracts/contract';
import type { Receipt } from '@ebsi/receipt';
import { recordIdOf, timestampIdOf } from '@ebsi/timestamps/ids';
import { hashesIn } from '@ebsi/timestamps/visibility';
import { unwatchedTask } from '@shared/progress';
import { textOf } from '@trust/json';
import type { Context } from '../context';
import { copyAfterWrite, mapFew } from '../copies/refresh';
import type { AfterWrite } from '../jobs/proposal';
import { copyRecord, recordShelf } from './copy-record';
import { copyAlgorithms, copyTimestamp } from './copy-timestamp';

async function copyEffect(context: Context, { method, args }: ContractCall, { from, block }: Receipt): Promise<void> {
  const task = unwatchedTask();
  const hashes = hashesIn(args);
  await mapFew(hashes, (hash) => copyTimestamp(context, timestampIdOf(hash), task));
  if (method.endsWith('HashAlgorithm')) await copyAlgorithms(context, task);
  const created = method === 'timestampRecordHashes' && from && hashes[0] && recordIdOf(from, block, hashes[0]);
  const recordId = created || textOf(args.recordId);
  if (recordId && (await copyRecord(context, recordId, task))) recordShelf(context).follow(recordId);
}

export const afterWrite: AfterWrite = async (context, call, receipt) => {
  if (call.service === 'timestamp') await copyAfterWrite(context, () => copyEffect(context, call, receipt));
};
