import { hasCode, messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { shortened } from '@shared/text';
import { isObject, parseJson } from '@trust/json';
import { MAX_REPLY_BYTES, ReplyTooLarge, type HttpReply } from './transport';

const CONNECTION_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was cut',
  EPIPE: 'the connection was cut',
  UND_ERR_SOCKET: 'the connection was cut',
  ENOTFOUND: 'its name was not found',
  EAI_AGAIN: 'its name could not be looked up',
  ENETUNREACH: 'there is no route to it',
  EHOSTUNREACH: 'there is no route to it',
};

export function isCertificateFault(error: unknown): boolean {
  return /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|ERR_TLS|ERR_SSL|EPROTO/.test(systemCodeOf(error));
}

export function isTimeout(error: unknown): boolean {
  return error instanceof Error && error.name === 'TimeoutError';
}

export function unreachable(url: string, cause: unknown): TrustdeskError {
  if (cause instanceof TrustdeskError) return cause;
  const { host } = new URL(url);
  if (cause instanceof ReplyTooLarge) {
    return new TrustdeskError('REPLY_UNUSABLE', `${host} sent more than the limit of ${MAX_REPLY_BYTES} bytes.`);
  }
  if (isCertificateFault(cause)) {
    return new TrustdeskError('NETWORK_UNAVAILABLE', `${host} could not be reached securely: ${messageOf(cause)}.`, {
      cause,
      remedy: 'If the server or your proxy uses a private authority, name its PEM file in NODE_EXTRA_CA_CERTS.',
    });
  }
  if (isTimeout(cause)) {
    return new TrustdeskError('NETWORK_UNAVAILABLE', `${host} could not be reached: it did not answer in time.`, {
      cause,
      remedy: 'Try again later. If the server is known to be slow, allow it more seconds in TRUSTDESK_HTTP_TIMEOUT.',
    });
  }
  const reason = CONNECTION_FAULTS[systemCodeOf(cause)] ?? messageOf(cause);
  return new TrustdeskError('NETWORK_UNAVAILABLE', `${host} could not be reached: ${reason}.`, { cause });
}

export function slowStatusHost(url: string, timeoutMs: number, cause: unknown): TrustdeskError {
  const message = `The issuer's host did not answer within ${timeoutMs / 1000} seconds, through ${new URL(url).host}.`;
  return new TrustdeskError('NETWORK_UNAVAILABLE', message, { cause, remedy: 'Try again later, or tell the issuer.' });
}

/** A server's own words, cut short and without any token that it echoes. */
export function quoteServer(text: string): string {
  const clean = text
    .slice(0, 20_000)
    .replace(/eyJ[\w-]{8,}(\.[\w-]*){0,4}/g, '[token]')
    .replace(/\s+/g, ' ')
    .trim();
  return shortened(clean, 400);
}

/** What a problem document, an OAuth error or a JSON-RPC error says. */
export function detailOf({ body }: HttpReply): string {
  const value = parseJson(body);
  if (!isObject(value)) return '';
  const said = [isObject(value.error) && value.error.message, value.error_description, value.detail, value.title];
  return quoteServer(said.find((text) => typeof text === 'string') ?? '');
}

export function unexpectedStatus(what: string, reply: HttpReply): TrustdeskError {
  const detail = detailOf(reply);
  return new TrustdeskError('NETWORK_UNAVAILABLE', `${what} answered HTTP ${reply.status}${detail && ` (${detail})`}.`);
}

export function unusableReply(what: string): TrustdeskError {
  return new TrustdeskError('REPLY_UNUSABLE', `${what} sent a reply that is not in EBSI's format.`);
}

export function shortList(what: string): TrustdeskError {
  return new TrustdeskError('REPLY_UNUSABLE', `${what} lists fewer entries than it counts.`);
}

export const isOutage = (error: unknown): error is TrustdeskError =>
  hasCode(error, 'NETWORK_UNAVAILABLE', 'REPLY_UNUSABLE');
