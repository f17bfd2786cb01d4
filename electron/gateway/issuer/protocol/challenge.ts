import { z } from 'zod';
import {
  checkAudience,
  checkTimes,
  BadMessage,
  freshVerifier,
  openMessage,
  signerOf,
  type UnregisteredKeys,
} from '@app/gateway/issuance/messages';
import { MAX_MESSAGE_LENGTH, MAX_PRESENTATION_LENGTH } from '@app/gateway/issuance/records';
import { challenges, codes, SECONDS, type Authorisation, type Challenge } from '@app/gateway/issuance/sessions';
import { TrustdeskError } from '@shared/errors/index';
import { CHAIN_ONLY_POLICY } from '@shared/policy';
import { parseJson } from '@trust/json';
import { signJws } from '@trust/jws/sign';
import { secondsOf } from '@trust/time';
import { TYPES } from '@trust/vocabulary';
import { backToClient } from './client';
import type { Issuer } from './issuer';
import { checking, invalidRequest, Refusal, required, type Form } from './refusal';

const Submission = z.object({ definition_id: z.string(), descriptor_map: z.array(z.object({ id: z.string() })) });

/** EBSI's command-line wallet has these two ids built in. */
function definitionOf(types: string[]) {
  const isOnboarding = types.join() === TYPES.onboarding;
  return {
    id: isOnboarding ? 'va-to-onboard-presentation' : 'credentials-presentation',
    format: { jwt_vc: { alg: ['ES256'] }, jwt_vp: { alg: ['ES256'] } },
    input_descriptors: types.map((type) => ({
      id: isOnboarding ? 'verifiable-authorisation-to-onboard' : type,
      constraints: {
        fields: [{ path: ['$.type', '$.vc.type'], filter: { type: 'array', contains: { const: type } } }],
      },
    })),
  };
}

export function challengeParameters({ authUrl }: Issuer, { present, nonce }: Challenge, state: string) {
  return {
    client_id: authUrl,
    redirect_uri: `${authUrl}/direct_post`,
    response_type: present.length > 0 ? 'vp_token' : 'id_token',
    response_mode: 'direct_post',
    scope: 'openid',
    state,
    nonce,
    presentation_definition: present.length > 0 ? definitionOf(present) : undefined,
  };
}

export async function signedChallenge(issuer: Issuer, state: string): Promise<string> {
  const challenge = await challenges.peek(issuer.context, state);
  if (!challenge) throw new Refusal('invalid_request_uri', 'That request is unknown, answered or expired.', 404);
  const iat = secondsOf(issuer.context.now());
  const frame = { iss: issuer.authUrl, aud: challenge.session.client.id, iat, exp: iat + SECONDS.exchange };
  return signJws(issuer.key.signer, { ...frame, ...challengeParameters(issuer, challenge, state) });
}

/** Only on the way to onboarding may a DID speak that no registry knows. */
export function newcomerOf({ kinds, offer, client }: Authorisation): UnregisteredKeys | undefined {
  if (!kinds.some(({ role }) => role === 'onboard')) return undefined;
  if (offer?.keys) return { basis: 'card', keys: offer.keys };
  if (client?.keys) return { basis: 'jwks', keys: client.keys };
  return offer && { basis: 'header' };
}

async function readIdToken({ context, authUrl }: Issuer, { session, nonce }: Challenge, form: Form) {
  const jws = openMessage(required(form, 'id_token', MAX_MESSAGE_LENGTH));
  checkAudience(jws, authUrl);
  checkTimes(jws, context.now(), 'iat', 'exp');
  if (jws.payload.nonce !== nonce) throw new BadMessage('has another nonce than the request');
  const { did } = await signerOf(context, jws, newcomerOf(session));
  if (jws.payload.iss !== did || jws.payload.sub !== did)
    throw new BadMessage('must have the DID of its kid as iss and sub');
  return { did };
}

/** The credentials themselves are matched, so the paths of the submission may be written either way. */
async function readPresentation({ context, authUrl }: Issuer, { present, nonce }: Challenge, form: Form) {
  const presentation = required(form, 'vp_token', MAX_PRESENTATION_LENGTH);
  const { payload } = openMessage(presentation, MAX_PRESENTATION_LENGTH);
  const definition = definitionOf(present);
  const submission = Submission.safeParse(
    parseJson(required(form, 'presentation_submission', MAX_MESSAGE_LENGTH)),
  ).data;
  const idsOf = (entries: { id: string }[]) => JSON.stringify([...new Set(entries.map(({ id }) => id))].sort());
  if (
    submission?.definition_id !== definition.id ||
    idsOf(submission.descriptor_map) !== idsOf(definition.input_descriptors)
  )
    throw invalidRequest('presentation_submission does not answer the presentation definition.');

  const verifier = await freshVerifier(context);
  const report = await verifier.verify(presentation, {
    now: context.now(),
    audience: authUrl,
    nonce,
    policy: CHAIN_ONLY_POLICY,
  });
  if (report.verdict === 'undetermined') throw new TrustdeskError('CHAIN_UNAVAILABLE', report.summary);
  if (report.verdict !== 'valid' || !payload.vp || !report.issuer)
    throw new BadMessage(`is not valid (${report.code ?? 'format'})`);
  const missing = present.find((type) => !report.credentials.some(({ types }) => types.includes(type)));
  if (missing) throw new BadMessage(`holds no ${missing}`);
  return { did: report.issuer, presentation };
}

async function codeFor(issuer: Issuer, challenge: Challenge, form: Form): Promise<string> {
  const { session } = challenge;
  if (form('error')) throw new Refusal('access_denied', 'The wallet declined the request.');
  const shown =
    challenge.present.length > 0
      ? await checking('The presentation', 'invalid_request', () => readPresentation(issuer, challenge, form))
      : await checking('The ID token', 'invalid_request', () => readIdToken(issuer, challenge, form));
  if (!session.client.keys && shown.did !== session.client.id)
    throw invalidRequest('The DID is not that of client_id.');
  if (session.offer?.to && shown.did !== session.offer.to)
    throw new Refusal('access_denied', 'The offer was made to another DID.');
  return codes.issue(issuer.context, { ...session, ...shown }, SECONDS.exchange);
}

/** Takes an ID token or a presentation, and gives the address to redirect to. */
export async function answerChallenge(issuer: Issuer, form: Form): Promise<string> {
  const challenge = await challenges.take(issuer.context, required(form, 'state'));
  if (!challenge) throw invalidRequest('state is unknown, used or expired.');
  try {
    return backToClient(issuer, challenge.session, { code: await codeFor(issuer, challenge, form) });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return backToClient(issuer, challenge.session, { error: error.error, error_description: error.message });
  }
}
