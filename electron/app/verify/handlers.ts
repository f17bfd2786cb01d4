import type { z } from 'zod';
import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { verifyApi } from '@shared/api/verify';
import { TrustdeskError } from '@shared/errors/index';
import { momentOf } from '@shared/time';
import { decodeContent } from '@trust/verifier';
import { optionsFor } from './batch/judge';
import { verifyOptionsOf } from './batch/verify-chunks';
import { batchOf, exportBatch, runBatch } from './batches';
import { readKeyFile } from './key-file';
import { batchReuseMs, openVerifier } from './open-verifier';
import { anchorsInPems, withAnchors } from './policies/anchors';
import { loadPolicy } from './policies/store';
import { readSubject, textOfFile } from './subject';
import { makeBundle } from './tickets/make-bundle';
import { readWalletRequest } from './wallet-request';

type Judgement = Omit<z.output<(typeof verifyApi)['verify.check']['input']>, 'text' | 'file'>;

async function optionsOf(context: Context, { at, policy, trustAnchors, wallet, ...rest }: Judgement) {
  const named = policy === undefined ? undefined : loadPolicy(context, policy);
  const key = wallet?.decryptKey;
  const decryptKeys = key && (await readKeyFile(fileExchange(context).pathOf(key), key.name));
  return {
    ...rest,
    policy: trustAnchors ? withAnchors(named, await anchorsInPems(trustAnchors)) : named,
    wallet: wallet && { ...readWalletRequest(wallet), decryptKeys },
    ...momentOf(at),
  };
}

export const handlers: Handlers<typeof verifyApi> = {
  'verify.read': (context, { file }) => textOfFile(context, file),
  async 'verify.decode'(context, subject) {
    const { tokens, ignored, problems } = await readSubject(context, subject);
    const decoding = tokens.map(async ({ source, token }) => ({ source, content: await decodeContent(token) }));
    return { tokens: await Promise.all(decoding), ignored, problems: problems.map((problem) => problem.toJSON()) };
  },
  async 'verify.check'(context, { text, file, ...judgement }) {
    const { tokens } = await readSubject(context, { text, file });
    const options = await optionsOf(context, judgement);
    const verifier = await openVerifier(context, { ...options, reuseMs: batchReuseMs(context) });
    const judged = verifyOptionsOf({ ...options, includeContent: true }, context.now());
    return Promise.all(
      tokens.map(async (found) => ({
        source: found.source,
        ...(await verifier.verify(found.token, optionsFor(found, judged))),
      })),
    );
  },
  async 'verify.bundle'(context, { text, file, position, ...judgement }) {
    const tokens = (await readSubject(context, { text, file })).tokens.slice(position, position + 1);
    if (tokens.length === 0) throw new TrustdeskError('INVALID_INPUT', `The text has no token number ${position + 1}.`);

    const bundle = await makeBundle(context, tokens, await optionsOf(context, judgement));
    return fileExchange(context).offer('bundle.json', bundle.text);
  },
  'verify.batch': async (context, { files, ...judgement }, task) =>
    runBatch(context, files, await optionsOf(context, judgement), task),
  'verify.rows': (context, { batch, offset, limit, ...selection }) =>
    batchOf(context, batch).page(selection, offset, limit),
  'verify.report'(context, { batch, index }) {
    const report = batchOf(context, batch).report(index);
    if (report) return report;
    throw new TrustdeskError('INVALID_INPUT', `The batch has no token number ${index + 1}.`);
  },
  'verify.export': (context, { batch, ...selection }) => exportBatch(context, batch, selection),
};
