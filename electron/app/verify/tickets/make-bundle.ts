import { Buffer } from 'node:buffer';
import type { Context } from '@app/workspace/context';
import { productVersion } from '@app/workspace/installation';
import { BUNDLE_FORMAT } from '@shared/bundles';
import { TrustdeskError } from '@shared/errors/index';
import { getOrMake } from '@shared/maps';
import { DEFAULT_POLICY } from '@shared/policy';
import type { Report } from '@shared/report';
import { holdsPrivateKey } from '@trust/keys/private-material';
import type { References } from '@trust/references';
import type { VerifyOptions } from '@trust/verifier';
import { assembleVerifier, type SourcedToken, type VerifierParts } from '../assemble';
import { judge, optionsFor, type Judged } from '../batch/judge';
import { verifyOptionsOf, type BatchOptions } from '../batch/verify-chunks';
import { openVerifierParts } from '../open-verifier';
import { answerFrom, sourcesThrough, type Question } from '../sources';
import { BUNDLE_LIMITS, BUNDLE_VERSION, BundledOptions } from './bundle-format';

export function refuseLargeBundle(tokens: number, bytes = 0): void {
  if (tokens <= BUNDLE_LIMITS.tokens && bytes <= BUNDLE_LIMITS.bytes) return;
  const message = `A bundle holds up to ${BUNDLE_LIMITS.tokens} tokens and ${BUNDLE_LIMITS.bytes / 2 ** 20} MiB.`;
  throw new TrustdeskError('LIMIT_EXCEEDED', message, { remedy: 'Bundle only the tokens in question.' });
}

/** A list's damaged line is kept as it stands, and a careless wallet may put its whole key in a token. */
function refusePrivateKeys(tokens: SourcedToken[]): void {
  const leaking = tokens.find(({ token }) => holdsPrivateKey(token));
  if (!leaking) return;
  throw new TrustdeskError('INVALID_INPUT', `${leaking.source} holds a private key, so no bundle was made.`, {
    remedy: 'Bundle only the tokens in question, and tell the sender that the key is no longer secret.',
  });
}

/** Each question is put once, so that one answer serves every token, now and when the bundle is replayed. */
function recording(parts: VerifierParts) {
  const { evidence, schemas, settings } = parts;
  const asked = new Map<string, Promise<unknown>>();
  const metNetworks = new Set<string>();
  const references: References = {
    ...evidence.references,
    locate(reference) {
      const located = evidence.references.locate(reference);
      if (located.place === 'other-network') metNetworks.add(located.network);
      return located;
    },
  };
  const ask = (question: Question) => getOrMake(asked, JSON.stringify(question), () => answerFrom(parts)(question));
  async function whatWasRead() {
    const { otherNetworks = [], ...network } = evidence.network;
    return {
      network: { ...network, otherNetworks: otherNetworks.filter(({ name }) => metNetworks.has(name)) },
      snapshot: settings.snapshot,
      evidence: await Promise.all(
        [...asked].map(async ([key, answer]) => ({ question: JSON.parse(key) as unknown, answer: await answer })),
      ),
    };
  }
  return {
    verifier: assembleVerifier({ ...sourcesThrough(ask, evidence.network, references), schemas, settings }),
    whatWasRead,
  };
}

function entryOf({ source, token }: SourcedToken, options: VerifyOptions, { json }: Judged) {
  const { verdict, code } = JSON.parse(json) as Report;
  const stated = BundledOptions.parse({ ...options, now: options.now.toISOString(), at: options.at?.toISOString() });
  const usedDecryptKey = Boolean(options.decryptKeys?.length);
  return { source, credential: token, options: stated, usedDecryptKey, verdict, code };
}

/** Verifies the tokens, and gives their reports together with the text of a bundle that reproduces them. */
export async function makeBundle(
  context: Context,
  tokens: SourcedToken[],
  options: Omit<BatchOptions, 'signal'>,
): Promise<{ judged: Judged[]; text: string }> {
  refuseLargeBundle(tokens.length);
  refusePrivateKeys(tokens);
  const { policy = DEFAULT_POLICY } = options;
  const { verifier, whatWasRead } = recording(await openVerifierParts(context, options));
  const now = context.now();
  const stated = verifyOptionsOf(options, now);
  const judged = await judge(verifier, tokens, stated);
  const credentials = tokens.map((found, index) => entryOf(found, optionsFor(found, stated), judged[index] as Judged));
  const head = { format: BUNDLE_FORMAT, version: BUNDLE_VERSION, madeAt: now, madeWith: productVersion() };
  const text = `${JSON.stringify({ ...head, credentials, policy, ...(await whatWasRead()) }, null, 1)}\n`;
  refuseLargeBundle(tokens.length, Buffer.byteLength(text));
  return { judged, text };
}
