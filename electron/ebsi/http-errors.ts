import type { HttpReply } from '@net/transport';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { shortened } from '@shared/text';
import { isObject, parseJson } from '@trust/json';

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
