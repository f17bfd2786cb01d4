import { createHash } from 'node:crypto';
import { mirrorOf } from '@app/mirror/mirror-database';
import { checkSeal, signerText, signManifest } from '@app/mirror/snapshots/signature';
import type { Context, Task } from '@app/workspace/context';
import { readUserText, userFileChunks, writeUserFile } from '@app/workspace/files/user-files';
import { signerFor } from '../snapshots/signer';

// A CSV file has no place for a signature, so that of any register lies beside it.
const SIGNATURE_TYPE = 'trustdesk-register+jwt';
const MAX_SIGNATURE_BYTES = 64 * 1024;

export const signatureFileOf = (file: string): string => `${file}.jws`;

async function digestOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of userFileChunks(file, Infinity)) hash.update(chunk);
  return hash.digest('hex');
}

/** Fails before the long work if the identity cannot sign. */
export async function registerSigner(context: Context, as: string, task: Task) {
  const signer = await signerFor(context, as, 'A register of accreditations', task);
  return async (file: string, signatureFile = signatureFileOf(file)): Promise<void> => {
    const signature = await signManifest(signer, await digestOf(file), context.now(), SIGNATURE_TYPE);
    await writeUserFile(signatureFile, `${signature}\n`, { secret: false });
  };
}

/** Throws unless the signature beside the file holds. */
export async function checkRegister(context: Context, file: string) {
  const manifestDigest = await digestOf(file);
  const signature = (await readUserText(signatureFileOf(file), MAX_SIGNATURE_BYTES)).trim();
  const signer = await checkSeal(context, {
    mirror: mirrorOf(context),
    profile: context.network,
    seal: { manifestDigest, signature },
    fileName: file,
    type: SIGNATURE_TYPE,
  });
  return { file, signer, message: signerText(signer) };
}
