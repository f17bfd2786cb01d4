import type { FastifyInstance } from 'fastify';
import { issuerOf, serviceUrl } from './login/clients';
import type { LoginContext } from './login/login-context';
import { TOKEN_EXCHANGE } from './token-routes';

export function discoveryRoutes(app: FastifyInstance, loginContext: LoginContext): void {
  const { authorizationEndpoint, keyAlgorithm, refreshToken } = loginContext.settings;

  app.get('/.well-known/jwks', async () => ({ keys: await (await loginContext.tokenKey()).published() }));

  // An application may start before its service has been registered, so an unknown id is answered too.
  app.get<{ Params: { id: string } }>('/services/:id/.well-known/openid-configuration', async ({ params: { id } }) => {
    const service = await loginContext.services.find(id);
    const host = loginContext.host();
    const path = service?.authorizationPath ?? authorizationEndpoint ?? '/api/v1/authorization';
    return {
      issuer: issuerOf(host, service ?? { id }),
      authorization_endpoint: /^https?:\/\//.test(path) ? path : `${host}/${path.replace(/^\//, '')}`,
      token_endpoint: `${serviceUrl(host, id)}/token`,
      jwks_uri: `${host}/.well-known/jwks`,
      scopes_supported: Object.keys(service?.oidcScopes ?? {}),
      response_types_supported: ['code'],
      // FIWARE's spelling and value, beside the standard's.
      response_mode_supported: ['direct_post'],
      response_modes_supported: ['query'],
      subject_types_supported: ['public'],
      grant_types_supported: [
        'authorization_code',
        'vp_token',
        TOKEN_EXCHANGE,
        ...(refreshToken.enabled ? ['refresh_token'] : []),
      ],
      id_token_signing_alg_values_supported: [keyAlgorithm],
      code_challenge_methods_supported: ['S256'],
      token_endpoint_auth_methods_supported: service?.clientDids?.length
        ? ['private_key_jwt']
        : ['none', 'private_key_jwt'],
    };
  });
}
