import { LRUCache } from 'lru-cache';
import { propose } from '@app/signing/jobs/propose';
import { actionStep } from '@app/signing/proposal';
import { service, type Context } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import type { ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import type { FileHandle } from '@shared/api/operation';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { createPresentation } from '@trust/create/presentation';
import { readTokens } from '@trust/intake/read-tokens';
import { idOf, isObject, listOf, stringsOf } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { LIMITS } from '@trust/limits';
import type { JsonObject } from '@trust/records';
import { readNumericDate, secondsOf } from '@trust/time';
import { withoutBaseTypes } from '@trust/vocabulary';
import { keyIdFor, signerFor } from '../documents/own-document';
import { actorOf } from '../status/register';

const MAX_FILE_BYTES = 4 * LIMITS.tokenLength;
/** For a verifier whose clock is a little behind. */
const BACKDATE_MS = 60_000;

export type PresentInput = { holder: string; credentials: string[]; audience: string; nonce?: string; seconds: number };

/** Whoever has a presentation can show it until it expires, so none is written to the workspace. */
const signedPresentations = service(() => new LRUCache<string, string>({ max: 50 }));

function payloadOf(token: string, where: string): JsonObject & { vc: JsonObject } {
  let payload: JsonObject;
  try {
    ({ payload } = decodeJws(token));
  } catch (error) {
    throw new TrustdeskError('NOT_PRESENTABLE', `${where}: ${messageOf(error)}`);
  }
  const { vc, vp } = payload;
  if (isObject(vc) && !token.includes('~')) return { ...payload, vc };
  throw new TrustdeskError('NOT_PRESENTABLE', `${where} is ${vp ? 'a presentation already' : 'not a JWT credential'}.`);
}

export async function readCredentials(context: Context, sources: readonly (string | FileHandle)[]) {
  const credentials = new Map<string, ReturnType<typeof payloadOf>>();
  for (const source of sources) {
    const name = typeof source === 'string' ? 'The pasted text' : source.name;
    const tokens = readTokens(await readSourceText(context, source, MAX_FILE_BYTES));
    if (tokens.length === 0) throw new TrustdeskError('NOT_PRESENTABLE', `${name} holds no credential.`);
    for (const { token, line } of tokens) credentials.set(token, payloadOf(token, `${name}, line ${line}`));
  }
  // Base64 makes them a third longer inside the presentation.
  const length = ([...credentials.keys()].join('","').length * 4) / 3;
  if (credentials.size > LIMITS.credentialsPerPresentation || length > LIMITS.tokenLength) {
    throw new TrustdeskError(
      'LIMIT_EXCEEDED',
      `A presentation holds at most ${LIMITS.credentialsPerPresentation} credentials, in ${plural(LIMITS.tokenLength, 'character')}.`,
    );
  }
  return credentials;
}

export async function proposePresentation(
  context: Context,
  holder: Identity,
  {
    credentials: sources,
    ...challenge
  }: Omit<PresentInput, 'holder' | 'credentials'> & { credentials: (string | FileHandle)[] },
): Promise<Review> {
  const credentials = await readCredentials(context, sources);
  await keyIdFor(context, holder, 'authentication');
  const { did, name } = holder;
  const { audience, nonce, seconds } = challenge;
  const warnings: string[] = [];
  const shown = [...credentials.values()].map(({ vc, iss, sub, exp }) => {
    const type = withoutBaseTypes(stringsOf(vc.type)).join(' + ') || 'credential';
    const subjects = listOf(vc.credentialSubject).filter(isObject);
    if (![sub, ...subjects.map(idOf)].includes(did))
      warnings.push(`The ${type} was not issued to ${name}, so it will be refused.`);
    if ((readNumericDate(exp) ?? Infinity) < secondsOf(context.now())) warnings.push(`The ${type} has expired.`);
    const claims = subjects.flatMap(Object.keys).filter((claim) => claim !== 'id');
    const from = actorOf(context, idOf(vc.issuer) ?? String(iss)).name;
    return {
      subject: `${type} from ${from}`,
      after: claims.length > 0 ? `Discloses ${claims.join(', ')}` : 'Disclosed',
    };
  });
  const input: PresentInput = { holder: did, credentials: [...credentials.keys()], audience, nonce, seconds };
  const life = seconds % 60 === 0 ? plural(seconds / 60, 'minute') : plural(seconds, 'second');
  return propose(context, {
    title: 'Sign a presentation',
    summary: `${name} presents ${plural(credentials.size, 'credential')} to ${audience}.`,
    steps: [actionStep('credentials.present', input, { signer: { did, name } })],
    changes: [...shown, ...(nonce ? [{ subject: 'Nonce', after: nonce }] : []), { subject: 'Lasts', after: life }],
    result: { audience },
    warnings,
  });
}

export async function signPresentation(
  context: Context,
  input: PresentInput,
  { jobId, why }: ActionRun,
): Promise<void> {
  const { holder, credentials, audience, nonce, seconds } = input;
  const signer = await signerFor(context, knownIdentity(context, holder), 'authentication', why);
  const issuedAt = context.now();
  const token = await createPresentation(signer, {
    credentials,
    audience,
    nonce,
    issuedAt,
    validFrom: new Date(issuedAt.getTime() - BACKDATE_MS),
    expiresAt: new Date(issuedAt.getTime() + seconds * 1000),
  });
  signedPresentations(context).set(jobId, token);
}

export function presentationOf(context: Context, jobId: string): string {
  const token = signedPresentations(context).get(jobId);
  if (token) return token;
  throw new TrustdeskError('REVIEW_EXPIRED', 'Presentations are not stored, and this one is no longer at hand.', {
    remedy: 'Present the credentials again.',
  });
}
