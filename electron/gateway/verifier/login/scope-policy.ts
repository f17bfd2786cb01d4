import type { GatewayConfig } from '@app/gateway/config/load';
import { GAIA_X_POLICY } from '@app/gateway/config/schema';
import { trustsNobody } from '@app/gateway/services/advice';
import { perObject } from '@app/workspace/context';
import {
  addressOfList,
  ANY_ISSUER,
  OWN_LIST,
  type AcceptedCredential,
  type Scope,
  type Service,
} from '@shared/gateway/service';
import { ANY_TYPE, type PolicyRule, type Requirement, type TrustPolicy } from '@shared/policy';
import { withoutTrailingSlash } from '@shared/text';
import { textOf } from '@trust/json';
import { BASE_TYPES, TYPES } from '@trust/vocabulary';
import { scopesOf } from './clients';

/** How the verification core addresses the gateway's own list. No request for it leaves the process. */
export const OWN_LIST_URL = 'trustdesk:own-list';

const VETTING = ['ebsi-chain', 'participants', 'issuers-list', 'compliance-issuer'];
const MOST_COMBINATIONS_KEPT = 64;

export interface PolicySettings extends Pick<TrustPolicy, 'trustAnchors' | 'validationService'> {
  policies: GatewayConfig['verifier']['policies'];
}

/** What one or more scopes of a service ask for, together. */
export interface ScopeRequirements {
  scopes: Scope[];
  accepted: AcceptedCredential[];
  policy: TrustPolicy;
  /** For a credential on its own, at a refresh: without what only the whole presentation could show. */
  lastingPolicy: TrustPolicy;
  /** Whether the policy asks more of this type's issuer than a good signature. */
  vets(type: string): boolean;
}

function listUrl(list: Parameters<typeof addressOfList>[0]): string {
  const address = addressOfList(list);
  return address === OWN_LIST ? OWN_LIST_URL : withoutTrailingSlash(address);
}

function requirementsOf(accepted: AcceptedCredential): Requirement[] {
  const { ebsiChain, trustedParticipantsLists: participants, trustedIssuersLists: lists, credentialStatus } = accepted;
  const requirements: (Requirement | false)[] = [
    ebsiChain && { kind: 'ebsi-chain' },
    participants.length > 0 && {
      kind: 'participants',
      lists: participants.map((list) => ({ type: list.type === 'gaia-x' ? list.type : 'ebsi', url: listUrl(list) })),
    },
    lists.length > 0 &&
      (lists.includes(ANY_ISSUER) ? { kind: 'any-issuer' } : { kind: 'issuers-list', urls: lists.map(listUrl) }),
    credentialStatus.enabled && credentialStatus.requireStatus && { kind: 'status-entry' },
    accepted.requireCompliance && { kind: 'compliance-credential', issuers: [] },
  ];
  return requirements.filter((requirement) => requirement !== false);
}

/** A type's own policy stands in for the default one. */
function gaiaXRequirements({ policies }: PolicySettings, type: string): Requirement[] {
  const { credentialTypeSpecific: specific } = policies;
  const own = Object.hasOwn(specific, type) ? specific[type] : undefined;
  const url = textOf((own?.[GAIA_X_POLICY] ?? policies.default[GAIA_X_POLICY])?.registryAddress);
  return url ? [{ kind: 'compliance-issuer', url }] : [];
}

function rulesOf(accepted: AcceptedCredential[], settings: PolicySettings): PolicyRule[] {
  // What a scope asks of the base type, it asks of every credential.
  const general = accepted.filter(({ type }) => BASE_TYPES.includes(type));
  const named = [...accepted.map(({ type }) => type), ...Object.keys(settings.policies.credentialTypeSpecific)];
  return [...new Set([...named, TYPES.credential, ANY_TYPE])].map((type) => {
    const entries = [...new Set([...general, ...accepted.filter((entry) => entry.type === type)])];
    const all = [...entries.flatMap(requirementsOf), ...gaiaXRequirements(settings, type)];
    const distinct = [...new Map(all.map((requirement) => [JSON.stringify(requirement), requirement])).values()];
    // A credential outside the scope must be genuine, and counts for nothing. The holder is checked with the scope.
    const require: Requirement[] = entries.some(trustsNobody)
      ? []
      : distinct.length > 0
        ? distinct
        : [{ kind: 'any-issuer' }];
    return { types: [type], require, holder: { by: 'none' } };
  });
}

function createRequirements(service: Service, names: readonly string[], settings: PolicySettings): ScopeRequirements {
  const scopes = scopesOf(service, names);
  const accepted = scopes.flatMap(({ credentials }) => credentials);
  const rules = rulesOf(accepted, settings);
  const { trustAnchors, validationService } = settings;
  const policy: TrustPolicy = {
    version: 1,
    name: `${service.id}/${names.join(',')}`,
    rules,
    trustAnchors,
    validationService,
  };
  const lasting = rules.map((rule) => ({
    ...rule,
    require: rule.require.filter(({ kind }) => kind !== 'compliance-credential'),
  }));
  return {
    scopes,
    accepted,
    policy,
    lastingPolicy: { ...policy, rules: lasting },
    vets(type) {
      const rule =
        rules.find(({ types }) => types.includes(type)) ?? rules.find(({ types }) => types.includes(ANY_TYPE));
      const kinds = rule?.require.map(({ kind }) => kind) ?? [];
      return kinds.some((kind) => VETTING.includes(kind)) && !kinds.includes('compliance-credential');
    },
  };
}

/** Works out each combination of scopes once for as long as its service stays unchanged. */
export function requirementsReader(
  settings: PolicySettings,
): (service: Service, names: readonly string[]) => ScopeRequirements {
  const known = perObject((_service: Service) => new Map<string, ScopeRequirements>());
  return (service, names) => {
    const combinations = known(service);
    const key = names.join();
    const requirements = combinations.get(key) ?? createRequirements(service, names, settings);
    if (combinations.size < MOST_COMBINATIONS_KEPT) combinations.set(key, requirements);
    return requirements;
  };
}
