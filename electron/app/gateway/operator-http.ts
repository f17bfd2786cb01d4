import { service, type Context } from '@app/workspace/context';
import { unreachable } from '@ebsi/http-errors';
import { Transport, type HttpReply, type HttpRequest } from '@ebsi/transport';

const TIMEOUT_MS = 10_000;

const transports = service((context) => {
  const byOrigin = new Map<string, Transport>();
  context.onClose(async () => void (await Promise.all([...byOrigin.values()].map((transport) => transport.close()))));
  return byOrigin;
});

/** One request to an address that the operator chose. Never for a URL that a client or a token gave. */
export async function askConfigured(
  context: Context,
  request: HttpRequest,
  timeoutMs = TIMEOUT_MS,
): Promise<HttpReply> {
  const { origin } = new URL(request.url);
  const known = transports(context);
  const transport = known.get(origin) ?? new Transport(origin, context.env);
  known.set(origin, transport);
  try {
    return await transport.send(request, timeoutMs);
  } catch (error) {
    throw unreachable(request.url, error);
  }
}
