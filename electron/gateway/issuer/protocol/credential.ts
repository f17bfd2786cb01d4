import { z } from 'zod';
import { EBSI_FORMATS, hasTypes, PROOF_TYPE } from '@app/gateway/issuance/kinds';
import { addressOf } from '@app/gateway/issuance/mailbox';
import {
  BadMessage,
  checkAudience,
  checkTimes,
  openMessage,
  signerOf,
  type Sender,
} from '@app/gateway/issuance/messages';
import type { RequestRecord } from '@app/gateway/issuance/records';
import { accessTokens, freshNonce, nonces, type WalletAccess } from '@app/gateway/issuance/sessions';
import { listedRequest, offerStore, requestStore } from '@app/gateway/issuance/stores';
import { passOnFollowUps } from '@app/governance/issuance/follow-ups';
import { endOvertaken } from '@app/governance/issuance/office/overtaken';
import { revokedSoFar } from '@app/governance/issuance/revoked-since';
import type { Dialect, Kind } from '@shared/issuance';
import { isObject, textOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { newcomerOf } from './challenge';
import { answerNow, denied, type Answer } from './collect';
import type { Issuer } from './issuer';
import { checking, Refusal } from './refusal';

const WAITING_PER_APPLICANT = 5;

const ERRORS = {
  ebsi: { request: 'invalid_request', proof: 'invalid_or_missing_proof', nonce: 'invalid_or_missing_proof' },
  '1.0': { request: 'invalid_credential_request', proof: 'invalid_proof', nonce: 'invalid_nonce' },
};

const OneProof = z.object({ proof: z.object({ proof_type: z.literal('jwt'), jwt: z.string() }) });
const Proofs = z.object({ proofs: z.object({ jwt: z.tuple([z.string()]) }) });

function askedKind({ kinds }: WalletAccess, body: JsonObject, dialect: Dialect): Kind {
  const { types, format, credential_configuration_id: configuration, credential_identifier: identifier } = body;
  if (body.credential_response_encryption !== undefined)
    throw new Refusal('invalid_encryption_parameters', 'This issuer does not encrypt its responses.');
  if (dialect === 'ebsi') {
    const asked = z.array(z.string()).max(50).safeParse(types).data;
    if (!asked) throw new Refusal(ERRORS.ebsi.request, 'Send types, or a credential_configuration_id.');
    if (!EBSI_FORMATS.includes(format as string))
      throw new Refusal('unsupported_credential_format', `format must be ${EBSI_FORMATS.join(' or ')}.`);
    const kind = kinds.find((authorised) => hasTypes(authorised, asked));
    if (kind) return kind;
    throw new Refusal('unsupported_credential_type', 'The access token is not for these types.');
  }
  if ((configuration === undefined) === (identifier === undefined))
    throw new Refusal(ERRORS[dialect].request, 'Send either credential_configuration_id or credential_identifier.');
  const kind = kinds.find(({ id }) => id === (configuration ?? identifier));
  if (kind) return kind;
  const error = identifier === undefined ? 'unknown_credential_configuration' : 'unknown_credential_identifier';
  throw new Refusal(error, 'The access token is not for that credential.');
}

async function readProof({ context, url }: Issuer, access: WalletAccess, body: JsonObject) {
  const proof = OneProof.safeParse(body).data?.proof.jwt ?? Proofs.safeParse(body).data?.proofs.jwt[0];
  if (proof === undefined) throw new BadMessage('must be exactly one, of the type jwt');
  const jws = openMessage(proof);
  const { client, did = access.offer?.to } = access;
  if (jws.header.typ !== PROOF_TYPE) throw new BadMessage(`must have the typ ${PROOF_TYPE}`);
  checkAudience(jws, url);
  checkTimes(jws, context.now(), 'iat');
  const mayLackIssuer = !client?.keys && jws.payload.iss === undefined;
  if (client && !mayLackIssuer && jws.payload.iss !== client.id) throw new BadMessage('must have client_id as iss');
  const signer = await signerOf(context, jws, newcomerOf(access));
  if (did && signer.did !== did) throw new BadMessage('is from another DID than the one that was authorised');
  return { proof, signer, nonce: textOf(jws.payload.nonce) };
}

/** The nonce is spent last, so that only a proof that is otherwise good uses it up. */
async function acceptProof(issuer: Issuer, access: WalletAccess, body: JsonObject, dialect: Dialect) {
  const { context } = issuer;
  try {
    const { nonce, ...read } = await checking('The proof', ERRORS[dialect].proof, () =>
      readProof(issuer, access, body),
    );
    const spent = nonce === undefined ? undefined : await nonces.take(context, nonce);
    if (spent && (spent.access ?? access.id) === access.id) return read;
    throw new Refusal(ERRORS[dialect].nonce, 'The nonce of the proof is unknown, used or expired.');
  } catch (error) {
    if (!(error instanceof Refusal) || dialect !== 'ebsi') throw error;
    throw new Refusal(error.error, error.message, error.status, await freshNonce(context, access.id));
  }
}

function checkApplicant({ role }: Kind, { basis, key }: Sender): void {
  if (role && basis === 'did') throw denied('Only the did:ebsi of an organisation is onboarded or accredited.');
  if (role === 'onboard' && !key) throw denied('That DID is registered already.');
}

/** A full inbox turns strangers away, and never the holder of an offer. */
async function checkRoom({ context, settings }: Issuer, applicant: string): Promise<void> {
  const requests = await requestStore(context);
  const theirs = (await requests.of(applicant)).filter((row) => listedRequest(context, row).state === 'waiting');
  if (theirs.length >= WAITING_PER_APPLICANT) throw denied(`${theirs.length} requests of this DID wait already.`);
  if ((await requests.count(true)) >= settings.maxWaiting)
    throw new Refusal('temporarily_unavailable', 'Too many requests wait for a decision. Try again later.', 503);
}

/** Gives the request's id. */
async function fileRequest(issuer: Issuer, access: WalletAccess, kind: Kind, proof: string, signer: Sender) {
  const { context, settings } = issuer;
  const { offer, client, aim, presentation } = access;
  const { did: applicant, basis, key } = signer;
  const id = access.requestIds[access.kinds.indexOf(kind)] ?? '';
  const requests = await requestStore(context);
  if (offer) await endOvertaken(context, [{ ...offer, state: 'open' }]);
  if (offer && !(await (await offerStore(context)).bind(offer.id, applicant)))
    throw denied('The offer was withdrawn, or taken up by another DID.');
  if (!(await requests.find(id))) {
    checkApplicant(kind, signer);
    if (!offer) await checkRoom(issuer, applicant);
    const [created, expires] = [context.now(), new Date(context.now().getTime() + settings.requestExpiry * 1000)];
    const record: RequestRecord = {
      version: 1,
      id,
      applicant,
      issuer: access.issuer,
      kind,
      aim,
      offerId: offer?.id,
      audience: issuer.url,
      proof,
      basis,
      key,
      presentation,
      mailbox: addressOf(access.mailbox),
      client: client && { id: client.id, name: client.name, jwksUri: client.jwksUri },
      revokedBefore: kind.role && (await revokedSoFar(context, applicant)),
      createdAt: created.toISOString(),
      expiresAt: expires.toISOString(),
    };
    const row = { id, applicant, document: JSON.stringify(record), created_at: +created, expires_at: +expires };
    if (await requests.add(row)) issuer.report(offer ? 'offered' : 'unsolicited');
  }
  if ((await requests.find(id))?.applicant !== applicant) throw denied('This access token was used by another DID.');
  if (kind.role) await passOnFollowUps(context, applicant);
  return id;
}

/** The request is stored before anything is signed. Until it is collected, asking again leads to the same one. */
export async function requestCredential(issuer: Issuer, bearer: string | undefined, body: unknown): Promise<Answer> {
  const access = bearer && (await accessTokens.peek(issuer.context, bearer));
  if (!access) throw new Refusal('invalid_token', 'The access token is missing, unknown or expired.', 401);
  if (!isObject(body)) throw new Refusal('invalid_request', 'Send a JSON object.');
  const dialect = ['credential_configuration_id', 'credential_identifier', 'proofs'].some((name) => name in body)
    ? '1.0'
    : 'ebsi';
  const kind = askedKind(access, body, dialect);
  const { proof, signer } = await acceptProof(issuer, access, body, dialect);
  const requestId = await fileRequest(issuer, access, kind, proof, signer);
  const answer = await answerNow(issuer, { requestId, mailbox: access.mailbox, offer: access.offer }, dialect, bearer);
  if ('format' in answer.body) answer.body.format = body.format;
  if (dialect === 'ebsi') Object.assign(answer.body, await freshNonce(issuer.context, access.id));
  return answer;
}
