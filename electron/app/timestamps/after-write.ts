import { copyAlgorithms, copyTimestamp } from '@app/mirror/copies/copy-timestamp';
import { copyAfterWrite } from '@app/mirror/copies/refresh';
import { unwatchedTask, type Context } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { AfterIntent } from '@app/workspace/steps';
import type { Intent } from '@ebsi/intents';
import type { Receipt } from '@ebsi/receipt';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import { recordIdOf } from '@ebsi/timestamps/record-id';
import { copyRecord, recordCopies } from './copy-record';

async function copyEffect(context: Context, intent: Intent, { from, block }: Receipt): Promise<void> {
  const task = unwatchedTask();
  const hashes = 'hashes' in intent ? intent.hashes.map(({ hash }) => hash.toLowerCase()) : [];
  await mapFew(hashes, (hash) => copyTimestamp(context, timestampIdOf(hash), task));
  if ('multihash' in intent) await copyAlgorithms(context, task);
  const created = intent.kind === 'startRecord' && from && hashes[0] && recordIdOf(from, block, hashes[0]);
  const recordId = 'recordId' in intent ? intent.recordId : created;
  if (recordId && (await copyRecord(context, recordId, task))) recordCopies(context).follow(recordId);
}

export const afterIntent: AfterIntent = async (context, intent, receipt) => {
  if (['hashes', 'multihash', 'recordId'].some((member) => member in intent))
    await copyAfterWrite(context, () => copyEffect(context, intent, receipt));
};
