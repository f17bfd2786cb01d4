import type { Context } from '@app/workspace/context';
import { askConfigured } from '@app/workspace/operator-http';
import { TrustdeskError } from '@shared/errors/index';
import type { ProxyData } from './proxy-data';

export const HOST_IT =
  "Save the status list's files and upload them there, or start the gateway at that address. On the command line, `trustdesk status-list export` writes them.";

export const failure = (message: string, remedy = HOST_IT): TrustdeskError =>
  new TrustdeskError('PROXY_TEST_FAILED', message, { remedy });

function statusFailure(status: number): TrustdeskError {
  const said = `The host answered HTTP ${status}`;
  if (status >= 300 && status < 400) return failure(`${said}, a redirect.`, 'Give the address that it redirects to.');
  if (status === 401 || status === 403)
    return failure(`${said}: it wants credentials.`, 'Make the list public, or add an Authorization header.');
  return failure(status === 404 ? `${said}: it has no such file.` : `${said}.`);
}

/** Only for an address that the user typed: it is asked directly, and no redirect is followed. */
export async function fetchHosted(
  context: Context,
  { prefix, headers }: Pick<ProxyData, 'prefix' | 'headers'>,
  path: string,
  signal?: AbortSignal,
): Promise<string> {
  const sent = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)]));
  const { status, body } = await askConfigured(context, { url: prefix + path, headers: sent, signal });
  if (status === 200) return body;
  throw statusFailure(status);
}
