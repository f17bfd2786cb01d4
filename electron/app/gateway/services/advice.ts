import type { AcceptedCredential, KnownService, Scope, Service } from '@shared/gateway/service';
import { stringsOf, valueAt } from '@trust/json';
import { BASE_TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { pickFault } from './token-claims';

const FILTER_VALUES = ['const', 'enum', 'contains.const', 'contains.enum'];

/** For each credential that the scope's queries ask for, the types that they name. */
function askedTypes({ dcql, presentationDefinition }: Scope): string[][] {
  const byDcql = dcql?.credentials.map(({ meta }) => [meta?.vct_values ?? [], meta?.type_values ?? []].flat(2));
  const byDefinition = presentationDefinition?.input_descriptors.map(({ constraints }) =>
    constraints.fields
      .filter(({ path, optional }) => !optional && path.some((one) => /^\$\.(vc\.)?(type|vct)(\[\*\])?$/.test(one)))
      .flatMap(({ filter }) => FILTER_VALUES.flatMap((keyword) => stringsOf(valueAt(filter, keyword)))),
  );
  return [...(byDcql ?? []), ...(byDefinition ?? [])].map(withoutBaseTypes).filter((types) => types.length > 0);
}

function unacceptedTypes(scope: Scope): string[] {
  const accepted = scope.credentials.map(({ type }) => type);
  if (accepted.some((type) => BASE_TYPES.includes(type))) return [];
  const isAccepted = (asked: string) => accepted.some((type) => asked === type || asked.endsWith(`#${type}`));
  return askedTypes(scope).flatMap((types) => (types.some(isAccepted) ? [] : types.join(' or ')));
}

function adviceOnScope(name: string, scope: Scope): string[] {
  const { credentials, presentationDefinition, dcql } = scope;
  const advice = credentials
    .filter(trustsNobody)
    .map(
      ({ type }) =>
        `Scope ${name} trusts nobody to issue ${type}, so it refuses everyone. ` +
        'Say whom it trusts: trustedIssuersLists (a URL, "local" or "*") or ebsiChain: true.',
    );
  if (!credentials.some(({ jwtInclusion }) => jwtInclusion.enabled)) {
    advice.push(`Scope ${name} puts no credential in its tokens, so it gives none. Enable jwtInclusion for a type.`);
  }
  for (const { type, jwtInclusion } of credentials) {
    const fault = pickFault(jwtInclusion, scope.flatClaims);
    if (fault) advice.push(`Scope ${name} takes claims of ${type} into its tokens, but ${fault}.`);
  }
  for (const types of unacceptedTypes(scope)) {
    advice.push(
      `The query of scope ${name} asks wallets for ${types}, which the scope does not accept. Correct either.`,
    );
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
