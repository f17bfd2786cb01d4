import type { KnownService } from '@shared/gateway/service';
import type { GatewayConfig } from './config/load';
import { GAIA_X_POLICY } from './config/schema';

const MOST_SERVICES_ADVISED = 20;

function onPolicies({ policies }: GatewayConfig['verifier']): string[] {
  const names = [policies.default, ...Object.values(policies.credentialTypeSpecific)].flatMap(Object.keys);
  const ignored = [...new Set(names)].filter((name) => name !== GAIA_X_POLICY);
  if (ignored.length === 0) return [];
  return [
    `Of verifier.policies only ${GAIA_X_POLICY} has an effect, and not ${ignored.join(', ')}. Signatures and dates are always checked.`,
  ];
}

/** Where safety asks for a setting that FIWARE's verifier does not have, or a setting has no effect. */
export function startUpNotices({ server, verifier }: GatewayConfig, services: readonly KnownService[]): string[] {
  const advised = services.filter(({ advice }) => advice.length > 0);
  const notices = [
    ...advised
      .slice(0, MOST_SERVICES_ADVISED)
      .flatMap(({ service, advice }) => advice.map((text) => `Service ${service.id}: ${text}`)),
    ...onPolicies(verifier),
  ];
  const when = (condition: unknown, notice: string) => condition && notices.push(notice);
  when(advised.length > MOST_SERVICES_ADVISED, 'More services need settings. "trustdesk gateway services" lists them.');
  for (const id of Object.keys(verifier.clients)) {
    when(
      !services.some(({ service }) => service.id === id),
      `verifier.clients.${id} names no service that is known yet.`,
    );
  }
  when(
    services.length > 0 && verifier.tokenGrant.requireAudience,
    'Presentations at the token endpoint must name this gateway in "aud" and carry a time. ' +
      'For clients that send neither, set verifier.tokenGrant.requireAudience: false and maxAge: 0.',
  );
  when(
    verifier.generateKey && verifier.keyPath,
    'verifier.keyPath is not used. Add verifier.generateKey: false to sign with it.',
  );
  when(server.templateDir, 'server.templateDir is not used: the login page is built in.');
  when(server.staticDir, "server.staticDir is not used: the login page's files are built in.");
  when(
    server.host?.startsWith('https:') && server.trustProxy.length === 0 && server.rateLimit > 0,
    `Behind a proxy, all callers share one limit of ${server.rateLimit} logins a minute. Add the proxy's address to server.trustProxy.`,
  );
  return notices;
}
