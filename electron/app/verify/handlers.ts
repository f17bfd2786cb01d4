import { statSync } from 'node:fs';
import type { z } from 'zod';
import type { verifyApi } from '@shared/api/verify';
import { TrustdeskError } from '@shared/errors/index';
import { readTokens } from '@trust/intake/read-tokens';
import { decodeContent } from '@trust/verifier';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { readUserText } from '../files/user-files';
import type { Handlers } from '../handlers';
import { loadPolicy } from '../policies/store';
import type { SourcedToken } from './assemble';
import { batchOf, exportBatch, runBatch } from './batches';
import { batchReuseMs, openVerifier } from './open-verifier';
import { readWalletRequest } from './wallet-request';

/** More than this is verified as a batch, off the main thread. */
const AT_ONCE = { tokens: 100, bytes: 2 * 1024 * 1024 };

type Judgement = Omit<z.output<(typeof verifyApi)['verify.check']['input']>, 'text'>;

async function optionsOf(context: Context, { at, policy, trustAnchors, wallet, ...rest }: Judgement) {
  const named = policy === undefined ? undefined : loadPolicy(context, policy);
  const anchors = trustAnchors && (await import('../policies/anchors'));
  const key = wallet?.decryptKey;
  return {
    ...rest,
    policy: anchors ? anchors.withAnchors(named, anchors.anchorsInPems(trustAnchors)) : named,
    wallet:
      wallet && (await readWalletRequest(wallet, key && { path: fileExchange(context).pathOf(key), name: key.name })),
    at: at === undefined ? undefined : new Date(at),
  };
}

function tokensIn(text: string): SourcedToken[] {
  const found = readTokens(text);
  if (found.length <= AT_ONCE.tokens) return found.map(({ token, line }) => ({ source: `line ${line}`, token }));
  throw new TrustdeskError('LIMIT_EXCEEDED', `The text holds more than ${AT_ONCE.tokens} tokens.`, {
    remedy: 'Verify it as a batch.',
  });
}

export const handlers: Handlers<typeof verifyApi> = {
  async 'verify.read'(context, { file }) {
    const path = fileExchange(context).pathOf(file);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (stats.isDirectory() || stats.size > AT_ONCE.bytes)) return null;
    const text = await readUserText(path, AT_ONCE.bytes, file.name);
    return readTokens(text).length > AT_ONCE.tokens ? null : text;
  },
  'verify.decode': (_context, { text }) =>
    Promise.all(tokensIn(text).map(async ({ source, token }) => ({ source, content: await decodeContent(token) }))),
  async 'verify.check'(context, { text, ...judgement }) {
    const tokens = tokensIn(text);
    const options = await optionsOf(context, judgement);
    const verifier = await openVerifier(context, { ...options, reuseMs: batchReuseMs(context) });
    const { at, audience, nonce, wallet } = options;
    const judged = { ...wallet, now: context.now(), at, audience, nonce, includeContent: true };
    return Promise.all(
      tokens.map(async ({ source, token }) => ({ source, ...(await verifier.verify(token, judged)) })),
    );
  },
  async 'verify.bundle'(context, { text, position, ...judgement }) {
    const tokens = tokensIn(text).slice(position, position + 1);
    if (tokens.length === 0) throw new TrustdeskError('INVALID_INPUT', `The text has no token number ${position + 1}.`);
    const { makeBundle } = await import('../tickets/make-bundle');
    const bundle = await makeBundle(context, tokens, await optionsOf(context, judgement));
    return fileExchange(context).offer('bundle.json', bundle.text);
  },
  'verify.examples': async (context) => (await import('./examples')).listExamples(context),
  'verify.example': async (context, { id }, task) => (await import('./examples')).makeExample(context, id, task),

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
