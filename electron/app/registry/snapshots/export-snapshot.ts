import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { TrustdeskError } from '@shared/errors/index';
import { generationOf } from '@shared/network';
import type { Task } from '@shared/progress';
import type { SnapshotInfo } from '@shared/registry';
import { recordKey } from '@store/mirror/records';
import { keysFor } from '@trust/did/document';
import type { JwsSigner } from '@trust/signer';
import type { Context } from '../../context';
import { fileExchange } from '../../files/exchange';
import { assertWritable, writeUserFile } from '../../files/user-files';
import { requireIdentity } from '../../identities/find-identity';
import { jwsSigner, signingKeys } from '../../identities/signers';
import { recorder } from '../evidence/recorder';
import { inWorker } from '../in-worker';
import { mirrorOf } from '../mirror-database';
import { sha256 } from '../read-record';
import { ensureSynced } from '../sync/sync-mirror';
import { describeSnapshot } from './describe-snapshot';
import { FORMAT, VERSION, type Manifest, type Seal } from './format';
import { signManifest } from './signature';

/** Readers look for the key in the snapshot itself, so it must be one that the mirror has seen registered. */
async function signerFor(context: Context, as: string, task: Task): Promise<JwsSigner> {
  const identity = await requireIdentity(context, as, task);
  const document = mirrorOf(context).records.get(recordKey('did', identity.did))?.value;
  const registered = document ? keysFor(document, 'assertionMethod').map(({ id }) => id) : [];
  const key = signingKeys(identity).find(
    ({ id }) => identity.method === 'key' || registered.includes(`${identity.did}#${id}`),
  );
  if (!key) {
    throw new TrustdeskError('KEY_UNSUITABLE', `The mirror holds no registered signing key of ${identity.name}.`, {
      remedy: 'Register its DID and sync, or sign as a did:key identity.',
    });
  }
  const what = `A snapshot of ${context.network.name}`;
  return jwsSigner(context, identity, { keyId: key.id, kind: 'snapshot', what, reason: 'To vouch for the snapshot' });
}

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
  const signer = as === undefined ? undefined : await signerFor(context, as, task);
  const records = fileExchange(context).reserve('records.gz').path;
  try {
    const content = await inWorker('writeRecords', { mirrorFile: mirrorOf(context).file, file: records }, task);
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
    return await describeSnapshot(
      context,
      mirrorOf(context),
      { id: hash.digest('hex'), manifest, seal },
      path.basename(name),
    );
  } finally {
    await rm(records, { force: true });
  }
}
