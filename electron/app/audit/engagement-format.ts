import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { Seal, SNAPSHOT_LIMITS } from '@app/mirror/snapshots/format';
import { userFileChunks } from '@app/workspace/files/user-files';
import { Disposition } from '@shared/engagement';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, parseJson } from '@trust/json';
import { sha256 } from '@trust/sha256';

// docs/reference/audit.md describes this format.
export const FORMAT = 'trustdesk-engagement';
export const VERSION = 1;
export const SIGNATURE_TYPE = 'trustdesk-engagement+jwt';
const OPENING = `{"format":"${FORMAT}"`;
const MAX_HEAD_BYTES = 256 * 1024 * 1024;

export const Engagement = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  madeWith: z.string(),
  /** The SHA-256 of the snapshot that follows the seal. */
  snapshot: z.string(),
  at: z.iso.datetime(),
  root: z.string().optional(),
  pinnedRoots: z.array(z.string()),
  supportOffice: z.string().optional(),
  names: z.record(z.string(), z.string()),
  dispositions: z.array(Disposition),
  findings: z.array(
    z.object({
      id: z.string(),
      rule: z.string(),
      did: z.string(),
      message: z.string(),
      evidence: z.record(z.string(), z.string()),
    }),
  ),
});
export type Engagement = z.infer<typeof Engagement>;

export function damaged(name: string, cause: string): TrustdeskError {
  return new TrustdeskError('INVALID_INPUT', `${name} was altered or damaged: ${cause}.`, {
    remedy: 'Ask for the file again. It must travel as it is, and not as text.',
  });
}

async function firstTwoLines(file: string, name: string): Promise<[Buffer, Buffer]> {
  const chunks: Buffer[] = [];
  const ends: number[] = [];
  let size = 0;
  for await (const chunk of userFileChunks(file, SNAPSHOT_LIMITS.fileBytes + MAX_HEAD_BYTES, name)) {
    if (size === 0 && chunk.toString('utf8', 0, OPENING.length) !== OPENING) break;
    for (let at = -1; ends.length < 2 && (at = chunk.indexOf('\n', at + 1)) >= 0;) ends.push(size + at + 1);
    chunks.push(chunk);
    size += chunk.length;
    if (ends.length === 2) {
      const head = Buffer.concat(chunks);
      return [head.subarray(0, ends[0]), head.subarray(ends[0], ends[1])];
    }
    if (size > MAX_HEAD_BYTES) throw damaged(name, `its report is over ${MAX_HEAD_BYTES} bytes`);
  }
  if (size > 0) throw damaged(name, 'it is cut off');
  throw new TrustdeskError('INVALID_INPUT', `${name} is not an engagement file.`, {
    remedy: 'Choose a file that ends in .trustdesk-engagement. A snapshot alone can be audited, but holds no report.',
  });
}

/** Reads the report, and copies the snapshot to a file of its own. */
export async function readEngagement(
  file: string,
  name: string,
  snapshotFile: string,
): Promise<{ engagement: Engagement; seal: Seal }> {
  const [line, sealLine] = await firstTwoLines(file, name);
  const value = parseJson(line.toString());
  if (isObject(value) && Number(value.version) > VERSION) {
    const message = `${name} is of version ${Number(value.version)}, and this Trustdesk reads version ${VERSION}.`;
    throw new TrustdeskError('INVALID_INPUT', message, { remedy: 'Update Trustdesk.' });
  }
  const { data: engagement } = Engagement.safeParse(value);
  const { data: seal } = Seal.safeParse(parseJson(sealLine.toString()));
  if (!engagement || seal?.manifestDigest !== sha256(line)) throw damaged(name, 'its report does not match its seal');
  await pipeline(
    createReadStream(file, { start: line.length + sealLine.length }),
    createWriteStream(snapshotFile, { mode: 0o600 }),
  );
  return { engagement, seal };
}
