import type { z } from 'zod';
import { reach } from '@app/gateway/issuance/reach';
import type { Context } from '@app/workspace/context';
import type { GuardedRequest } from '@net/guarded-fetch';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { isObject, parseJson, textOf } from '@trust/json';
import type { JsonObject } from '@trust/records';

const LIMITS = { maxBytes: 2 * 1024 * 1024, timeoutMs: 30_000 };
const MAX_QUOTED_LENGTH = 600;

export interface Reply {
  host: string;
  status: number;
  text: string;
  json: JsonObject;
  location?: string;
}

/** Many libraries write `null` for a member that is not set. Those that are read lie at most three objects deep. */
export function withoutNulls(value: unknown, levels = 3): unknown {
  if (!isObject(value) || levels === 0) return value;
  const members = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(members.map(([name, member]) => [name, withoutNulls(member, levels - 1)]));
}

/** Such as a login page, or a site that answers every path with its home page. */
export const isWebPage = ({ status, text }: Reply): boolean => status === 200 && !isObject(parseJson(text));

export async function send(context: Context, request: GuardedRequest): Promise<Reply> {
  const headers = { accept: 'application/json', ...request.headers };
  const { status, body, url, headers: received } = await reach(context, { ...request, headers }, LIMITS);
  const json = withoutNulls(parseJson(body));
  return { host: new URL(url).host, status, text: body, json: isObject(json) ? json : {}, location: received.location };
}

export function postForm(context: Context, url: string, fields: Record<string, string | undefined>): Promise<Reply> {
  const pairs = Object.entries(fields).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  return send(context, { url, headers, body: new URLSearchParams(pairs).toString() });
}

export function postWithToken(context: Context, url: string, token: string, body?: object): Promise<Reply> {
  const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
  return send(context, { url, headers, body: body ? JSON.stringify(body) : '' });
}

/** What an issuer said, marked as its own words. */
export function refusalOf({ host, status, json }: Pick<Reply, 'host' | 'status' | 'json'>): TrustdeskError {
  const error = textOf(json.error) ?? textOf(json.title) ?? `HTTP ${status}`;
  const description = textOf(json.error_description) ?? textOf(json.detail);
  const said = `${error}${description ? `: “${description}”` : '.'}`.slice(0, MAX_QUOTED_LENGTH);
  return new TrustdeskError(
    status >= 500 || status === 429 ? 'ISSUER_UNAVAILABLE' : 'ISSUER_REFUSED',
    `${host} answered ${said}`,
  );
}

export const isIssuerDown = (error: unknown): error is TrustdeskError =>
  hasCode(error, 'HOST_UNAVAILABLE', 'ISSUER_UNAVAILABLE');

export function expected<Schema extends z.ZodType>(schema: Schema, reply: Reply, what: string): z.output<Schema> {
  if (reply.status >= 300) throw refusalOf(reply);
  return parseInput(schema, reply.json, `${what} of ${reply.host}`, 'ISSUER_UNUSABLE');
}
