import type { Role } from '@shared/registry';

export const CONTEXT_V1 = 'https://www.w3.org/2018/credentials/v1';
export const CONTEXT_V2 = 'https://www.w3.org/ns/credentials/v2';

/** Every EBSI credential has these, and so has every `accreditedFor` entry. */
export const BASE_TYPES = ['VerifiableCredential', 'VerifiableAttestation'];

export const TYPES = {
  credential: 'VerifiableCredential',
  presentation: 'VerifiablePresentation',
  onboarding: 'VerifiableAuthorisationToOnboard',
  trustChain: 'VerifiableAuthorisationForTrustChain',
  accreditation: 'VerifiableAccreditation',
  toAccredit: 'VerifiableAccreditationToAccredit',
  toAttest: 'VerifiableAccreditationToAttest',
} as const;

/** Any one of these marks an address as the Support Office's. */
export const TIR_ADMIN_POLICIES = [
  'TIR:insertIssuer',
  'TIR:updateIssuer',
  'TIR:setAttributeMetadata',
  'IssuersRegistry:setAttributeMetadata',
];

export const JURISDICTION_PREFIX = 'https://publications.europa.eu/resource/authority/atu/';
export const EUROPE = `${JURISDICTION_PREFIX}EUR`;

export function withBaseTypes(types: readonly string[]): string[] {
  return [...new Set([...BASE_TYPES, ...types])];
}

export function withoutBaseTypes(types: readonly string[]): string[] {
  return types.filter((type) => !BASE_TYPES.includes(type));
}

/** The role that a credential of these types confers, and under which it must be filed. */
export function roleOf(types: readonly string[]): Role | undefined {
  if (types.includes(TYPES.trustChain)) return 'RootTAO';
  if (types.includes(TYPES.toAccredit)) return 'TAO';
  return types.includes(TYPES.toAttest) ? 'TI' : undefined;
}
