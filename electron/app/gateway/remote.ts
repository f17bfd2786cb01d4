import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { service, type Context } from '@app/workspace/context';
import { writeUserFile } from '@app/workspace/files/user-files';
import { askConfigured } from '@app/workspace/operator-http';
import { detailOf } from '@ebsi/http-errors';
import { readIfPresent } from '@keys/key-files';
import type { HttpReply, HttpRequest } from '@net/transport';
import { messageOf, TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { errorTables } from '@shared/errors/table';
import { WebUrl } from '@shared/gateway/service';
import { isLoopback } from '@shared/network';
import { parseInput } from '@shared/parse';
import { withoutTrailingSlash } from '@shared/text';
import { parseJson } from '@trust/json';

/** A gateway elsewhere, reached through its management API. */
export interface RemoteGateway {
  url: string;
  /** JSON in and out. `path` begins with a slash. */
  request<Result = unknown>(method: NonNullable<HttpRequest['method']>, path: string, body?: unknown): Promise<Result>;
}

/** Long enough for the import of a large issuers list. */
const TIMEOUT_MS = 120_000;

const Remembered = z.object({ version: z.literal(1), url: WebUrl });
const Refusal = z.object({ code: z.string(), message: z.string(), remedy: z.string() });

const fileOf = ({ dataFolder }: Context): string => path.join(dataFolder, 'remote-gateway.json');

// The token is never written down, and is sent only to the address that it was given for.
const tokens = service(() => new Map<string, string>());

function checkedUrl(url: string): string {
  const { protocol, username, search, hash } = new URL(parseInput(WebUrl, url, "The gateway's address"));
  if (username || search || hash) {
    throw new TrustdeskError('INVALID_INPUT', "Give the gateway's base URL, without a user, a query or a fragment.");
  }
  if (protocol === 'https:' || isLoopback(url)) return withoutTrailingSlash(url);
  throw new TrustdeskError('INVALID_INPUT', 'The admin token would cross the network unencrypted.', {
    remedy: "Use the gateway's https address, or a tunnel to a port on this machine.",
  });
}

function refusalOf(url: string, reply: HttpReply): TrustdeskError {
  const refusal = Refusal.safeParse(parseJson(reply.body)).data;
  if (refusal && Object.hasOwn(errorTables, refusal.code)) {
    return TrustdeskError.fromJSON({ ...refusal, code: refusal.code as ErrorCode });
  }
  if (reply.status === 401)
    return new TrustdeskError('GATEWAY_TOKEN_REFUSED', `${url} did not accept the admin token.`);
  const code = reply.status >= 500 ? 'GATEWAY_UNREACHABLE' : 'GATEWAY_REFUSED';
  return new TrustdeskError(code, `${url} answered HTTP ${reply.status}. ${detailOf(reply)}`.trim());
}

function clientOf(context: Context, url: string, token: string | undefined): RemoteGateway {
  return {
    url,
    async request<Result>(method: HttpRequest['method'], route: string, body?: unknown) {
      if (!token) throw new TrustdeskError('GATEWAY_TOKEN_REFUSED', `The admin token of ${url} is needed.`);
      const headers = {
        authorization: `Bearer ${token}`,
        ...(body !== undefined && { 'content-type': 'application/json' }),
      };
      const request = { url: url + route, method, headers, body: JSON.stringify(body) };
      const reply = await askConfigured(context, request, TIMEOUT_MS).catch((cause: unknown) => {
        throw new TrustdeskError('GATEWAY_UNREACHABLE', messageOf(cause), { cause });
      });
      if (reply.status >= 300) throw refusalOf(url, reply);
      const result = reply.body === '' ? null : parseJson(reply.body);
      if (result !== undefined) return result as Result;
      throw new TrustdeskError('GATEWAY_UNREACHABLE', `${url} does not answer like a Trustdesk gateway.`);
    },
  };
}

async function rememberedUrl(context: Context): Promise<string | undefined> {
  const file = fileOf(context);
  const text = await readIfPresent(file);
  return text === undefined ? undefined : parseInput(Remembered, parseJson(text), file).url;
}

/** The connection that the console made, or else the one that `TRUSTDESK_GATEWAY_URL` names. */
export async function remoteConnection(context: Context): Promise<{ url: string; token?: string } | undefined> {
  const { TRUSTDESK_GATEWAY_URL: named, TRUSTDESK_ADMIN_TOKEN: given } = context.env;
  const chosen = named || (await rememberedUrl(context));
  if (!chosen) return undefined;
  const url = checkedUrl(chosen);
  return { url, token: tokens(context).get(url) ?? (named ? given?.trim() : undefined) };
}

/** Undefined when the workspace manages its own gateway, through the database. */
export async function remoteGateway(context: Context): Promise<RemoteGateway | undefined> {
  const connection = await remoteConnection(context);
  return connection && clientOf(context, connection.url, connection.token);
}

function refuseIfNamed({ env }: Context, url?: string): void {
  if (!env.TRUSTDESK_GATEWAY_URL || checkedUrl(env.TRUSTDESK_GATEWAY_URL) === url) return;
  throw new TrustdeskError('INVALID_INPUT', 'TRUSTDESK_GATEWAY_URL decides which gateway is managed.', {
    remedy: 'Start Trustdesk without that variable.',
  });
}

export async function connectToGateway(context: Context, address: string, token: string): Promise<void> {
  const url = checkedUrl(address);
  refuseIfNamed(context, url);
  await clientOf(context, url, token).request('POST', '/admin/operations/gateway.issuers', { limit: 1 });
  await mkdir(context.dataFolder, { recursive: true, mode: 0o700 });
  await writeUserFile(fileOf(context), JSON.stringify({ version: 1, url }));
  tokens(context).set(url, token);
}

export async function disconnectFromGateway(context: Context): Promise<void> {
  refuseIfNamed(context);
  tokens(context).clear();
  await rm(fileOf(context), { force: true });
}
