import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { withQuery } from '@app/gateway/urls';
import type { Gateway } from '../gateway';
import { parameter } from '../http/parameters';
import { browserSecret, watchKeyOf } from './browser-secret';
import { fetchRequestObject } from './login/client-messages';
import { requireService } from './login/clients';
import type { BrowserFlow } from './login/login';
import type { LoginContext } from './login/login-context';
import { Refusal } from './login/refusal';
import { checkLoginRequest, startLogin, type LoginRequest } from './login/start-login';
import { sendLoginPage } from './page/send-page';

type Asked = LoginRequest & { responseType?: string };

/** Stands for a request object that was checked a moment ago, since its own URL may work only once. */
const CHECKED_REQUEST = 'urn:ietf:params:oauth:request_uri:';
const CHECKED_REQUEST_SECONDS = 600;
const MAX_STATE_LENGTH = 1024;

function requestIn(source: unknown, redirectName = 'redirect_uri'): Asked {
  return {
    state: parameter(source, 'state', MAX_STATE_LENGTH),
    clientId: parameter(source, 'client_id'),
    scope: parameter(source, 'scope'),
    nonce: parameter(source, 'nonce'),
    requestMode: parameter(source, 'request_mode'),
    responseType: parameter(source, 'response_type'),
    redirectUri: parameter(source, redirectName),
    codeChallenge: parameter(source, 'code_challenge'),
    codeChallengeMethod: parameter(source, 'code_challenge_method'),
  };
}

/** What a request object says overrides the query. */
async function withRequestObject(loginContext: LoginContext, query: unknown): Promise<Asked> {
  const asked = requestIn(query);
  const url = parameter(query, 'request_uri');
  if (url === undefined) return asked;
  if (url.startsWith(CHECKED_REQUEST)) {
    const checked = await loginContext.singleUse.peek<Asked>('request', url.slice(CHECKED_REQUEST.length));
    if (checked) return checked;
    throw new Refusal('unresolvable_request_object', 'This login is too old. Start again from the application.');
  }
  const signed = requestIn(await fetchRequestObject(loginContext, url, asked.clientId));
  const given = Object.entries(signed).filter(([, value]) => value !== undefined);
  return { ...asked, ...Object.fromEntries(given), redirectIsSigned: signed.redirectUri !== undefined };
}

// A link checker's HEAD must not start a login.
const optionsOf = ({ limited }: Gateway) => ({ ...limited, exposeHeadRoute: false });

/** For an application that draws the QR code itself, so its pages may call this. */
export function walletUrlRoute(app: FastifyInstance, gateway: Gateway, loginContext: LoginContext): void {
  app.get('/api/v1/startsiop', optionsOf(gateway), async ({ query }, reply) => {
    const { walletUrl } = await startLogin(loginContext, 'callback', requestIn(query, 'client_callback'));
    return reply.header('cache-control', 'no-store').type('text/plain').send(walletUrl);
  });
}

export function loginRoutes(app: FastifyInstance, gateway: Gateway, loginContext: LoginContext): void {
  const options = optionsOf(gateway);
  const redirect = (reply: FastifyReply, url: string) => reply.header('cache-control', 'no-store').redirect(url);

  async function showPage(flow: BrowserFlow, asked: Asked, request: FastifyRequest, reply: FastifyReply) {
    const watchKey = watchKeyOf(browserSecret(request, reply, loginContext.host()), asked.state ?? '');
    const login = await startLogin(loginContext, flow, asked, watchKey);
    return sendLoginPage(reply, { login, watchKey, now: loginContext.context.now().getTime() });
  }

  app.get('/api/v1/authorization', options, async ({ query }, reply) => {
    const asked = await withRequestObject(loginContext, query);
    if (!asked.clientId) throw new Refusal('no_client_id_provided', 'Give client_id.');
    if (!asked.scope) throw new Refusal('no_scope_provided', 'Give scope.');
    if (!asked.state) throw new Refusal('no_state_provided', 'Give state.');
    if (asked.responseType !== 'code') throw new Refusal('invalid_response_type', 'response_type must be code.');
    if ((await requireService(loginContext, asked.clientId)).authorizationType === 'DEEPLINK') {
      return redirect(reply, (await startLogin(loginContext, 'same-device', asked)).walletUrl);
    }

    const { state, service, scopes, redirectUri, mode } = await checkLoginRequest(loginContext, 'cross-device', asked);
    const checked =
      asked.redirectIsSigned && (await loginContext.singleUse.issue('request', asked, CHECKED_REQUEST_SECONDS));
    return redirect(
      reply,
      withQuery(`${loginContext.host()}/api/v2/loginQR`, {
        state,
        client_id: service.id,
        redirect_uri: redirectUri,
        scope: scopes.join(','),
        nonce: asked.nonce,
        request_mode: mode,
        code_challenge: asked.codeChallenge,
        code_challenge_method: asked.codeChallengeMethod,
        request_uri: checked ? CHECKED_REQUEST + checked : undefined,
      }),
    );
  });

  app.get('/api/v2/loginQR', options, async (request, reply) =>
    showPage('cross-device', await withRequestObject(loginContext, request.query), request, reply),
  );

  app.get('/api/v1/loginQR', options, (request, reply) =>
    showPage('callback', requestIn(request.query, 'client_callback'), request, reply),
  );

  app.get('/api/v1/samedevice', options, async ({ query }, reply) => {
    const asked = { ...requestIn(query), redirectUri: undefined, redirectPath: parameter(query, 'redirect_path') };
    return redirect(reply, (await startLogin(loginContext, 'same-device', asked)).walletUrl);
  });
}
