import type { InvitedRole } from '@shared/chain';
import type { Kind } from '@shared/issuance';
import { TYPES, withoutBaseTypes } from '@trust/vocabulary';

export const PRE_AUTHORISED_GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
export const JWT_ASSERTION = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
export const PROOF_TYPE = 'openid4vci-proof+jwt';
/** In EBSI's dialect. Its guides say the first, and its conformance service may send the drafts' own name. */
export const EBSI_FORMATS = ['jwt_vc', 'jwt_vc_json'];
export const PROOF_ALGORITHMS = ['ES256', 'ES256K', 'EdDSA'];

const ROLE_TYPES: Record<InvitedRole, string[]> = {
  onboard: [TYPES.onboarding],
  ti: [TYPES.accreditation, TYPES.toAttest],
  tao: [TYPES.accreditation, TYPES.toAccredit],
  root: [TYPES.trustChain],
};

export function kindOfRole(role: InvitedRole): Kind {
  const types = ROLE_TYPES[role];
  return { id: types.at(-1) ?? role, types, role };
}

export function roleIn(types: readonly string[]): InvitedRole | undefined {
  return (Object.keys(ROLE_TYPES) as InvitedRole[]).find((role) => types.includes(kindOfRole(role).id));
}

export function kindOfTypes(written: readonly string[]): Kind {
  const types = withoutBaseTypes([...new Set(written)]);
  return { id: types.toSorted().join('_'), types };
}

/** The whole set is compared, so that asking for one type never yields another beside it. */
export function hasTypes(kind: Kind, written: readonly string[]): boolean {
  const { types } = kindOfTypes(written);
  return types.length === kind.types.length && types.every((type) => kind.types.includes(type));
}

export const uniqueKinds = <Item extends Kind>(kinds: readonly Item[]): Item[] =>
  kinds.filter(({ id }, index) => kinds.findIndex((other) => other.id === id) === index);

export const AUTH_PATH = '/auth';
export const WALLET_PATH = '/wallet';
