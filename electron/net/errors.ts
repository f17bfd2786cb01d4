import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';

export class ReplyTooLarge extends Error {
  constructor(readonly maxBytes: number) {
    super('The response is too large');
  }
}

/** Its message names the proxy by host alone: the address may hold a password. */
export class ProxyFault extends Error {}

/** For an error on the way to a host behind a proxy. A bad certificate may as well be the host's. */
export function blameProxy({ host }: URL, cause: Error): Error {
  if (isCertificateFault(cause)) return cause;
  const status = systemCodeOf(cause) === 'UND_ERR_ABORTED' && /\d{3}/.exec(cause.message);
  const fault = status ? `refused the connection (HTTP ${status[0]})` : `could not be used (${systemCodeOf(cause)})`;
  return new ProxyFault(`The proxy ${host} ${fault}.`, { cause });
}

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
    return new TrustdeskError('REPLY_UNUSABLE', `${host} sent more than the limit of ${cause.maxBytes} bytes.`);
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
  if (cause instanceof ProxyFault) return new TrustdeskError('NETWORK_UNAVAILABLE', cause.message, { cause });
  const reason = CONNECTION_FAULTS[systemCodeOf(cause)] ?? messageOf(cause);
  return new TrustdeskError('NETWORK_UNAVAILABLE', `${host} could not be reached: ${reason}.`, { cause });
}

export function slowStatusHost(url: string, timeoutMs: number, cause: unknown): TrustdeskError {
  const message = `The issuer's host did not answer within ${timeoutMs / 1000} seconds, through ${new URL(url).host}.`;
  return new TrustdeskError('NETWORK_UNAVAILABLE', message, { cause, remedy: 'Try again later, or tell the issuer.' });
}
