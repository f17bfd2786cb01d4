import { ENDED_BY_REVOCATION } from '@app/gateway/issuance/dealings';
import { openMail } from '@app/gateway/issuance/mailbox';
import { SECONDS, tickets, type Deferral } from '@app/gateway/issuance/sessions';
import { listedRequest, requestStore } from '@app/gateway/issuance/stores';
import { isRevoked } from '@app/governance/issuance/revoked-since';
import type { Dialect } from '@shared/issuance';
import { isObject, textOf } from '@trust/json';
import { sha256 } from '@trust/sha256';
import type { Issuer } from './issuer';
import { Refusal } from './refusal';
import { signIfOffered } from './sign-offered';

export interface Answer {
  status: number;
  body: object;
  /** To be called once the answer has left. A process that dies before that leaves the credential to be collected. */
  sent?(): Promise<void>;
}

export const denied = (description: string): Refusal => new Refusal('credential_request_denied', description);

/** Undefined while the request waits. */
async function collect(
  issuer: Issuer,
  ticket: Deferral,
  dialect: Dialect,
  spent: Refusal,
): Promise<Answer | undefined> {
  await signIfOffered(issuer, ticket);
  const requests = await requestStore(issuer.context);
  const row = await requests.find(ticket.requestId);
  if (!row) throw spent;
  const { state, note } = listedRequest(issuer.context, row);
  if (state === 'waiting' || state === 'signing') return undefined;
  if (state === 'declined') throw denied(`The request was declined. ${note ?? ''}`.trim());
  if (state !== 'ready' || row.answer === null) throw spent;
  const credential = await openMail(ticket.mailbox, row.answer);
  if (await isRevoked(issuer.context, row.follow_up ?? credential)) {
    await requests.end(row.id, ENDED_BY_REVOCATION);
    throw denied(`The request was declined. ${ENDED_BY_REVOCATION}`);
  }
  return {
    status: 200,
    body: dialect === 'ebsi' ? { format: 'jwt_vc', credential } : { credentials: [{ credential }] },
    sent: async () => void ((await requests.collect(row.id)) && issuer.report('collected')),
  };
}

const pending = (id: string): Answer => ({ status: 202, body: { transaction_id: id, interval: SECONDS.poll } });

export async function answerNow(
  issuer: Issuer,
  ticket: Deferral,
  dialect: Dialect,
  accessToken: string,
): Promise<Answer> {
  const answer = await collect(issuer, ticket, dialect, denied('This credential has been collected already.'));
  if (answer) return answer;
  const bearer = dialect === 'ebsi' ? undefined : sha256(accessToken, 'base64url');
  const secret = await tickets.issue(issuer.context, { ...ticket, bearer }, issuer.settings.requestExpiry);
  return dialect === 'ebsi' ? { status: 200, body: { acceptance_token: secret } } : pending(secret);
}

/** A decision may take days, so here the access token is good for as long as its transaction. */
export async function answerLater(issuer: Issuer, bearer: string | undefined, body: unknown): Promise<Answer> {
  const transaction = isObject(body) ? textOf(body.transaction_id) : undefined;
  const badToken = new Refusal('invalid_token', 'The token is missing, unknown, used or expired.', 401);
  if (!bearer) throw badToken;
  const ticket = await tickets.peek(issuer.context, transaction ?? bearer);
  const spent = transaction
    ? new Refusal('invalid_transaction_id', 'The transaction is unknown, used or expired.')
    : badToken;
  if (!ticket) throw spent;
  if (ticket.bearer !== (transaction && sha256(bearer, 'base64url'))) throw badToken;
  const answer = await collect(issuer, ticket, transaction ? '1.0' : 'ebsi', spent);
  if (answer) return answer;
  if (transaction) return pending(transaction);
  throw new Refusal('issuance_pending', 'The request waits for a decision.', 400, { interval: SECONDS.poll });
}
