import { getAddress } from 'ethers/address';
import type { Relationship } from '@trust/records';
import { TYPES } from '@trust/vocabulary';
import { accountOfDid } from '../contracts/track-and-trace/accounts';
import { insist } from '../credentials/signature';
import type { Sandbox } from '../sandbox';

const POLICY = 'TNT:authoriseDid';

function requireAuthoriser({ visible: { dids, policies }, node }: Sandbox, did: string): void {
  const addresses = (dids.records.get(did)?.controllers ?? [])
    .flatMap((controller) => dids.records.get(controller)?.keys ?? [])
    .flatMap(({ address }) => (address && dids.checkController(did, address, node.time) ? address : []));
  const faults = addresses.map((address) =>
    policies.users.has(address)
      ? `address ${getAddress(address)} doesn't have the attribute ${POLICY} in Trusted Policies Registry`
      : `address ${getAddress(address)} not in Trusted Policies Registry`,
  );
  insist(
    addresses.some((address) => policies.users.get(address)?.includes(POLICY)),
    `DID ${did} is not authorised for tnt_authorise access. Errors: ${faults.join(', ')}`,
  );
}

function requireCreator(sandbox: Sandbox, did: string): void {
  insist(
    sandbox.seenBy('trackAndTrace').documents.creators.get(did),
    `DID ${did} is not allowlisted as a TnT Document creator`,
  );
}

async function requireAnyAccess(sandbox: Sandbox, did: string): Promise<void> {
  const account = await accountOfDid(did);
  insist(
    account && sandbox.seenBy('trackAndTrace').documents.accessesOf(account).length > 0,
    `DID ${did} doesn't have write or delegate permission in TnT`,
  );
}

export interface ScopeRule {
  algs: string[];
  /** The presentation must hold a credential with one of these types. */
  types?: string[];
  /** What the presentation's key must be listed for. `none`: its signature is not checked, as there is no key yet. */
  purpose?: Relationship | 'none';
  condition?(sandbox: Sandbox, did: string): void | Promise<void>;
}

const ES256 = ['ES256'];
const EITHER = ['ES256', 'ES256K'];

function hasAccreditations({ visible: { issuers }, settings }: Sandbox, did: string): boolean {
  const issuer = issuers.issuers.get(did);
  insist(issuer, `DID ${did} is not registered in the Trusted Issuers Registry`);
  const asksForBodies = settings.quirks2023 || settings.versions.authorisation === 'v3';
  return asksForBodies ? issuer.attributeIds.some((id) => issuers.latest(did, id)?.body) : issuer.hasAttributes;
}

const OF_BOTH_VERSIONS: Record<string, ScopeRule> = {
  didr_invite: {
    algs: EITHER,
    types: [TYPES.onboarding],
    purpose: 'none',
    condition: ({ visible }, did) =>
      insist(!visible.dids.records.has(did), `DID ${did} is already registered in the DID Registry`),
  },
  didr_write: { algs: EITHER },
  tir_invite: {
    algs: ES256,
    types: [TYPES.trustChain, TYPES.toAttest, TYPES.toAccredit],
    condition: (sandbox, did) =>
      insist(
        !hasAccreditations(sandbox, did),
        `Trusted Issuer ${did} already has accreditations. Request an access token with scope "tir_write"`,
      ),
  },
  tir_write: {
    algs: ES256,
    condition: (sandbox, did) =>
      insist(
        hasAccreditations(sandbox, did),
        `Trusted Issuer ${did} doesn't have accreditations. Request an access token with scope "tir_invite"`,
      ),
  },
};

const OF_V4: Record<string, ScopeRule> = {
  ...OF_BOTH_VERSIONS,
  timestamp_write: { algs: ES256 },
  tnt_authorise: {
    algs: EITHER,
    types: [TYPES.onboarding],
    purpose: 'capabilityInvocation',
    condition: requireAuthoriser,
  },
  tnt_create: { algs: EITHER, condition: requireCreator },
  tnt_write: { algs: EITHER, condition: requireAnyAccess },
  tpr_write: { algs: ES256 },
  tsr_write: { algs: ES256 },
};

/** By the whole scope string, such as `openid tir_write`. */
export function scopeRules({ versions }: Sandbox): Map<string, ScopeRule & { name: string }> {
  const rules = versions.authorisation === 'v3' ? OF_BOTH_VERSIONS : OF_V4;
  return new Map(Object.entries(rules).map(([name, rule]) => [`openid ${name}`, { ...rule, name }]));
}

export function scopeFault(sandbox: Sandbox): string {
  const names = [...scopeRules(sandbox).values()].map(({ name }) => `'${name}'`);
  return `scope must be a combination of 'openid' and one of the supported scopes (${names.join(', ')})`;
}

export function definitionOf({ name, algs, types }: ScopeRule & { name: string }, { versions }: Sandbox) {
  const older = versions.authorisation === 'v3';
  const about = { name: `Presentation for ${name}`, purpose: `To obtain an access token with the scope ${name}` };
  const oneOf = types?.map((type) => ({ const: type })) ?? [];
  const descriptor = {
    id: `${name}_credential`,
    ...about,
    format: older ? undefined : { jwt_vc: { alg: ES256 }, jwt_vc_json: { alg: ES256 } },
    constraints: {
      fields: [
        {
          path: [older ? '$.type' : '$.vc.type'],
          filter: { type: 'array', contains: oneOf[1] ? { anyOf: oneOf } : oneOf[0] },
        },
      ],
    },
  };
  return {
    id: `${name}_presentation`,
    ...(types ? {} : about),
    format: older
      ? { jwt_vc: { alg: ES256 }, jwt_vp: { alg: ES256 } }
      : { jwt_vp: { alg: algs }, jwt_vp_json: { alg: algs } },
    input_descriptors: types ? [descriptor] : [],
  };
}
