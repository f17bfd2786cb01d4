import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { ANY_ISSUER, Service, type AcceptedCredential, type Scope } from '@shared/gateway/service';
import { parseEntry } from '../config/conform';
import { queriesOf } from '../queries/scope-queries';
import { readersOf } from './token-claims';

const admitsAnyIssuer = ({ trustedIssuersLists, trustedParticipantsLists, ebsiChain }: AcceptedCredential): boolean =>
  trustedIssuersLists.includes(ANY_ISSUER) && trustedParticipantsLists.length === 0 && !ebsiChain;

function faultsOfScope(scope: Scope): string[] {
  const faults: string[] = [];
  const attempt = (check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof TrustdeskError)) throw error;
      faults.push(error.message);
    }
  };
  scope.credentials.forEach(({ trustedIssuersLists: lists, jwtInclusion }, index) => {
    if (lists.includes(ANY_ISSUER) && lists.length > 1) {
      faults.push(`credentials.${index}.trustedIssuersLists: "*" admits any issuer, so it cannot stand beside a list`);
    }
    attempt(() => readersOf(jwtInclusion.claimsToInclude, `credentials.${index}.jwtInclusion.claimsToInclude`));
  });
  const namesAuthorities = scope.dcql?.credentials.some((query) => query.trusted_authorities?.length);
  if (namesAuthorities && scope.credentials.every(admitsAnyIssuer)) {
    faults.push('dcql: trusted_authorities only guides wallets, so name those issuers in trustedIssuersLists, not "*"');
  }
  attempt(() => queriesOf(scope));
  return faults;
}

/** What the schema cannot say. A service that passes can be applied to any presentation. */
export function checkService(service: Service, what: string, code: ErrorCode = 'INVALID_INPUT'): Service {
  const faults = Object.entries(service.oidcScopes).flatMap(([name, scope]) =>
    faultsOfScope(scope).map((fault) => `oidcScopes.${name}.${fault}`),
  );
  if (!Object.hasOwn(service.oidcScopes, service.defaultOidcScope)) {
    faults.unshift('defaultOidcScope: name one of the scopes under oidcScopes');
  }
  if (faults.length > 0) throw new TrustdeskError(code, `${what} cannot be used. ${faults.slice(0, 10).join('; ')}`);
  return service;
}

export function parseService(value: unknown, what = 'The service'): Service {
  return checkService(parseEntry(Service, value, what), what);
}
