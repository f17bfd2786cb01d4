import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { timestampCopies } from '@app/mirror/copies/copy-timestamp';
import { mirrorOf } from '@app/mirror/mirror-database';
import { recorder } from '@app/mirror/recorder';
import { describeSnapshot } from '@app/mirror/snapshots/describe-snapshot';
import { FORMAT, VERSION, type Manifest, type Seal } from '@app/mirror/snapshots/format';
import { signManifest } from '@app/mirror/snapshots/signature';
import type { writeRecords } from '@app/mirror/snapshots/write-records';
import { ensureSynced } from '@app/mirror/sync/sync-mirror';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { assertWritable, writeUserFile } from '@app/workspace/files/user-files';
import { inWorker } from '@app/workspace/in-worker';
import { generationOf } from '@shared/network';
import type { SnapshotInfo } from '@shared/registry';
import { sha256 } from '@trust/sha256';
import { signerFor } from './signer';

export interface SnapshotExport {
  file: string;
  /** The name that people see, if it is not the file's. */
  name?: string;
  /** The identity that signs it. */
  as?: string;
}

export async function exportSnapshot(
  context: Context,
  { file, name = file, as }: SnapshotExport,
  task: Task,
): Promise<SnapshotInfo> {
  assertWritable(file);
  await ensureSynced(context, task);
  recorder(context).flush();
  const signer =
    as === undefined ? undefined : await signerFor(context, as, `A snapshot of ${context.network.name}`, task);
  const records = fileExchange(context).reserve('records.gz').path;
  const timestamps = timestampCopies(context)
    .list()
    .flatMap(({ value: { hash, at }, seenAt, missingSince }) =>
      missingSince ? [] : { hash: hash.toLowerCase(), at, seenAt },
    );
  try {
    const content = await inWorker<typeof writeRecords>(
      'writeRecords',
      { mirrorFile: mirrorOf(context).file, file: records, timestamps },
      task,
    );
    const { network } = context;
    const manifest: Manifest = {
      format: FORMAT,
      version: VERSION,
      network: { name: network.name, baseUrl: network.baseUrl, generation: generationOf(network.versions) },
      createdAt: context.now().toISOString(),
      ...content,
    };
    const manifestLine = `${JSON.stringify(manifest)}\n`;
    const manifestDigest = sha256(manifestLine);
    const seal: Seal = {
      manifestDigest,
      signature: signer && (await signManifest(signer, manifestDigest, context.now())),
    };

    // gzip files can be joined, which lets the manifest come first although it is known last.
    const head = gzipSync(`${manifestLine}${JSON.stringify(seal)}\n`);
    const hash = createHash('sha256').update(head);
    async function* bytes(): AsyncGenerator<Buffer> {
      yield head;
      for await (const chunk of createReadStream(records, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>) {
        hash.update(chunk);
        yield chunk;
      }
    }
    await writeUserFile(file, bytes(), { secret: false });
    const written = { id: hash.digest('hex'), manifest, seal };
    return await describeSnapshot(context, mirrorOf(context), written, path.basename(name));
  } finally {
    await rm(records, { force: true });
  }
}
