import type { AcceptedCredential, KnownService, Scope, Service } from '@shared/gateway/service';

function adviceOnScope(name: string, { credentials, presentationDefinition, dcql }: Scope): string[] {
  const advice = credentials
    .filter(trustsNobody)
    .map(
      ({ type }) =>
        `Scope ${name} trusts nobody to issue ${type}, so it refuses everyone. ` +
        'Add trustedIssuersLists (a URL, "local" or "*") or ebsiChain: true.',
    );
  if (!credentials.some(({ jwtInclusion }) => jwtInclusion.enabled)) {
    advice.push(`Scope ${name} puts no credential in its tokens, so it gives none. Enable jwtInclusion for a type.`);
  }
  if (presentationDefinition && dcql) {
    advice.push(`Scope ${name} sends both a presentation definition and a DCQL query. Strict wallets want only one.`);
  }
  return advice;
}

/** What will not work until the operator adds a setting. */
export function adviceOn(service: Service, source: KnownService['source']): string[] {
  const advice = Object.entries(service.oidcScopes).flatMap(([name, scope]) => adviceOnScope(name, scope));
  if (!service.redirectUris?.length) {
    const place = source === 'remote' ? `under verifier.clients.${service.id} in server.yaml` : 'to the service';
    advice.unshift(
      'No redirect is registered, so logins with a redirect_uri or a client_callback are refused. ' +
        `Add redirectUris: [https://your.app/callback] ${place}.`,
    );
  }
  return advice;
}

export const trustsNobody = ({ ebsiChain, trustedIssuersLists }: AcceptedCredential): boolean =>
  !ebsiChain && trustedIssuersLists.length === 0;
