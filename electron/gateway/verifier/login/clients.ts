import { pathSegment } from '@app/gateway/urls';
import type { Scope, Service } from '@shared/gateway/service';
import type { LoginContext } from './login-context';
import { Refusal } from './refusal';

/** An OpenID Connect library adds these by itself. */
const STANDARD_SCOPES = new Set(['openid', 'profile', 'email', 'offline_access']);

/** Where there is only one service, a caller need not name it. */
export async function requireService({ services }: LoginContext, id: string | undefined): Promise<Service> {
  if (id === undefined) {
    const [only, another] = (await services.current()).values();
    if (only && !another) return only.service;
    throw new Refusal('no_client_id_provided', 'Name the service in client_id.');
  }
  const service = await services.find(id);
  if (service) return service;
  if (services.awaitsRemote)
    throw new Refusal('evidence_unavailable', 'The configuration service has not answered yet.');
  throw new Refusal('unknown_client', 'No service has this id.');
}

/** Names are separated by commas, as in FIWARE's verifier, or by spaces, as in OAuth. */
export function scopeNamesOf(service: Service, requested = ''): string[] {
  const isDefined = (name: string): boolean => Object.hasOwn(service.oidcScopes, name);
  // FIWARE's verifier does not split at spaces, so its services have scopes such as "openid learcredential".
  const asked = requested.split(',').flatMap((part) => (isDefined(part.trim()) ? part.trim() : part.split(/\s+/)));
  const names = [...new Set(asked)].filter((name) => name && (isDefined(name) || !STANDARD_SCOPES.has(name)));
  scopesOf(service, names);
  // A service may define "openid" itself. Beside another scope it is only the library's addition.
  const chosen = names.length > 1 ? names.filter((name) => name !== 'openid') : names;
  return chosen.length > 0 ? chosen : [service.defaultOidcScope];
}

export function scopesOf({ oidcScopes }: Service, names: readonly string[]): Scope[] {
  return names.map((name) => {
    const scope = Object.hasOwn(oidcScopes, name) && oidcScopes[name];
    if (scope) return scope;
    throw new Refusal(
      'requested_scope_does_not_exist',
      `The service's scopes are ${Object.keys(oidcScopes).join(', ')}.`,
    );
  });
}

export function serviceUrl(host: string, id: string): string {
  return `${host}/services/${pathSegment(id)}`;
}

export function issuerOf(host: string, { id, ownIssuer }: Pick<Service, 'id' | 'ownIssuer'>): string {
  return ownIssuer ? serviceUrl(host, id) : host;
}

/** The ways in which a client may address a message to this gateway. */
export function addressesOf(host: string, { id }: Service): string[] {
  const own = serviceUrl(host, id);
  return [host, `${host}/`, `${host}/token`, own, `${own}/token`];
}
