import type { Context } from '@app/workspace/context';
import type { KnownService } from '@shared/gateway/service';
import type { GatewayConfig } from './config/load';

const MOST_SERVICES_ADVISED = 20;

function onAddresses({ server, issuersList, file }: GatewayConfig, { env }: Context): string[] {
  const replacesList = Boolean(env.DATASOURCES_DEFAULT_URL || env.MICRONAUT_SERVER_PORT);
  const notices: string[] = [];
  if (!server.host && (file || replacesList || server.address)) {
    notices.push('Wallets and other machines need a public base URL. Set server.host, or TRUSTDESK_PUBLIC_URL.');
  }
  if (replacesList && issuersList.managementPort === undefined) {
    notices.push(
      '/issuer needs the admin token. For clients that send none, set issuersList.managementPort and keep that port private.',
    );
  }
  return notices;
}

/** Where safety asks for a setting that FIWARE's verifier does not have, or a setting has no effect. */
export function startUpNotices(context: Context, config: GatewayConfig, services: readonly KnownService[]): string[] {
  const { server, verifier } = config;
  const advised = services.filter(({ advice }) => advice.length > 0);
  const notices = [
    ...advised
      .slice(0, MOST_SERVICES_ADVISED)
      .flatMap(({ service, advice }) => advice.map((text) => `Service ${service.id}: ${text}`)),
    ...onAddresses(config, context),
  ];
  const when = (condition: unknown, notice: string) => condition && notices.push(notice);
  when(
    advised.length > MOST_SERVICES_ADVISED,
    'More services need settings. See them with `trustdesk gateway services`.',
  );
  for (const id of Object.keys(verifier.clients)) {
    when(
      !services.some(({ service }) => service.id === id),
      `verifier.clients.${id} names no service that is known yet.`,
    );
  }
  when(
    services.length > 0 && verifier.tokenGrant.requireAudience,
    'Presentations at the token endpoint must name this gateway in "aud", be fresh, and be used once. ' +
      'For clients that cannot do so, see verifier.tokenGrant.requireAudience, maxAge and singleUse.',
  );
  when(
    verifier.generateKey && verifier.keyPath,
    'verifier.keyPath is not used. Add verifier.generateKey: false to sign with it.',
  );
  const accepted = services.flatMap(({ service }) =>
    Object.values(service.oidcScopes).flatMap(({ credentials }) => credentials),
  );
  when(
    server.host && context.network.kind === 'sandbox' && accepted.some(({ ebsiChain }) => ebsiChain),
    'ebsiChain is checked against the sandbox. Select the real network with --network.',
  );
  when(server.templateDir, 'server.templateDir is not used: the login page is built in.');
  when(server.staticDir, "server.staticDir is not used: the login page's files are built in.");
  when(
    server.host?.startsWith('https:') && server.trustProxy.length === 0 && server.rateLimit > 0,
    `Behind a proxy, all callers share one limit of ${server.rateLimit} logins a minute. Add the proxy's address to server.trustProxy.`,
  );
  return notices;
}
