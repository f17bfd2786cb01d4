import { unreachable } from '@net/errors';
import { Transport, type HttpReply, type HttpRequest } from '@net/transport';
import { service, type Context } from './context';

const TIMEOUT_MS = 10_000;

const transportOf = service((context) => {
  const transport = new Transport(context.env);
  context.onClose(() => transport.close());
  return transport;
});

/** One request to an address that the operator chose. Never for a URL that a client or a token gave. */
export async function askConfigured(
  context: Context,
  request: HttpRequest,
  timeoutMs = TIMEOUT_MS,
): Promise<HttpReply> {
  try {
    return await transportOf(context).send(request, { timeoutMs });
  } catch (error) {
    request.signal?.throwIfAborted();
    throw unreachable(request.url, error);
  }
}
