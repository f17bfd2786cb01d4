import type { FastifyInstance, FastifyReply } from 'fastify';
import { AUTH_PATH, WALLET_PATH } from '@app/gateway/issuance/kinds';
import { offerDocument } from '@app/gateway/issuance/offer-links';
import { freshNonce } from '@app/gateway/issuance/sessions';
import { DIALECTS } from '@shared/issuance';
import { parseJson } from '@trust/json';
import type { Gateway } from '../gateway';
import { bearerToken } from '../http/admin';
import { OAuthError } from '../http/errors';
import { parameter } from '../http/parameters';
import { authorise } from './protocol/authorise';
import { answerChallenge, signedChallenge } from './protocol/challenge';
import { answerLater, type Answer } from './protocol/collect';
import { requestCredential } from './protocol/credential';
import { openOffer, type Issuer } from './protocol/issuer';
import { issuerMetadata, serverMetadata, walletKeys } from './protocol/metadata';
import type { Form } from './protocol/refusal';
import { grantToken } from './protocol/token';

const formOf =
  (source: unknown): Form =>
  (name, maxLength) =>
    parameter(source, name, maxLength);

function discoveryRoutes(app: FastifyInstance, { limited }: Gateway, issuer: Issuer): void {
  // EBSI appends the well-known path to an identifier, and 1.0 puts it before the identifier's own path.
  for (const path of ['/.well-known/openid-credential-issuer', '/.well-known/openid-credential-issuer/*'])
    app.get(path, limited, () => issuerMetadata(issuer));
  for (const name of ['openid-configuration', 'oauth-authorization-server']) {
    for (const path of [`${AUTH_PATH}/.well-known/${name}`, `/.well-known/${name}`, `/.well-known/${name}/*`])
      app.get(path, async () => serverMetadata(issuer));
  }
  app.get(`${AUTH_PATH}/jwks`, limited, async () => ({ keys: await issuer.key.published() }));
  app.get(`${WALLET_PATH}/jwks`, limited, async () => walletKeys(issuer));
}

export async function walletRoutes(app: FastifyInstance, gateway: Gateway, issuer: Issuer): Promise<void> {
  const { limited, context, log } = gateway;
  // No route here reads a cookie, so a wallet that is a web page may call them all.
  const headers = { 'cache-control': 'no-store', 'access-control-allow-origin': '*' };
  app.addHook('onRequest', async (_request, reply) => void reply.headers(headers));
  for (const path of ['/credential', '/deferred_credential', '/nonce', `${AUTH_PATH}/token`]) {
    app.options(path, async (_request, reply) =>
      reply.code(204).header('access-control-allow-headers', 'authorization, content-type').send(),
    );
  }

  function send(reply: FastifyReply, { status, body, sent }: Answer): FastifyReply {
    reply.raw.once(
      'finish',
      () => void sent?.().catch(() => log.warn('A credential could not be marked as collected.')),
    );
    return reply.code(status).send(body);
  }

  discoveryRoutes(app, gateway, issuer);
  for (const dialect of DIALECTS) {
    app.get<{ Params: { code: string } }>(`/offers/${dialect}/:code`, limited, async ({ params: { code } }) => {
      const offer = await openOffer(context, code);
      if (offer) return offerDocument(issuer.url, offer, code, dialect);
      throw new OAuthError('not_found', 'The offer is unknown, used, expired or withdrawn.', { status: 404 });
    });
  }

  app.get(`${AUTH_PATH}/authorize`, limited, async ({ query }, reply) =>
    reply.redirect(await authorise(issuer, formOf(query))),
  );
  app.get<{ Params: { state: string } }>(`${AUTH_PATH}/request_uri/:state`, limited, async ({ params }, reply) => {
    const token = await signedChallenge(issuer, params.state);
    return reply.type('application/jwt').send(token);
  });
  app.post(`${AUTH_PATH}/direct_post`, limited, async ({ body }, reply) =>
    reply.redirect(await answerChallenge(issuer, formOf(body))),
  );
  app.post(`${AUTH_PATH}/token`, limited, async ({ body }) => grantToken(issuer, formOf(body)));
  app.post('/credential', limited, async (request, reply) =>
    send(reply, await requestCredential(issuer, bearerToken(request), request.body)),
  );

  // These two may come with no body, under whatever content type the wallet's library sets.
  await app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'string' }, (_request, text, done) =>
      done(null, parseJson(String(text))),
    );
    scope.post('/nonce', limited, () => freshNonce(context));
    scope.post('/deferred_credential', limited, async (request, reply) =>
      send(reply, await answerLater(issuer, bearerToken(request), request.body)),
    );
  });
}
