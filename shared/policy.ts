/** Stands for every credential type that no other rule names. */
export const ANY_TYPE = '*';

export interface ParticipantsList {
  type: 'ebsi' | 'gaia-x';
  url: string;
}

/** One thing that must be true of a credential for its issuer to be trusted. */
export type Requirement =
  /**
   * Every link up to a RootTAO of the selected network. With `orCertificate`, an issuer that is known by its certificate,
   * and so can have no accreditation, is held to `trusted-certificate` instead. With `whenIssued`, a chain that was sound
   * at the credential's date will do, unless the way it ended reaches back.
   */
  | { kind: 'ebsi-chain'; orCertificate?: boolean; whenIssued?: boolean }
  | { kind: 'pinned-issuers'; issuers: string[] }
  /** Any one of the lists knows the issuer. */
  | { kind: 'participants'; lists: ParticipantsList[] }
  /** The first list that knows the issuer decides, by type, `validFor` and claim values. */
  | { kind: 'issuers-list'; urls: string[] }
  /** The issuer is among the DIDs that this address of a Gaia-X registry returns. */
  | { kind: 'compliance-issuer'; url: string }
  /** The presentation also holds a Gaia-X compliance credential for this one, from one of `issuers` if any are named. */
  | { kind: 'compliance-credential'; issuers: string[] }
  /** The issuer is a did:elsi whose certificate the policy's anchors or validation service accept. */
  | { kind: 'eidas-certificate' }
  /** The issuer is known by its certificate, which leads to an anchor of the policy or of a trusted list. */
  | { kind: 'trusted-certificate' }
  /** The credential has a status entry, so that it can be revoked. */
  | { kind: 'status-entry' }
  /** A good signature is enough. */
  | { kind: 'any-issuer' };

/** What ties a credential to whoever presents it. `claim` is a dot path under `credentialSubject`. */
export type HolderBinding = { by: 'subject' } | { by: 'claim'; claim: string } | { by: 'none' };

export interface PolicyRule {
  types: string[];
  /** All must hold. */
  require: Requirement[];
  /** By subject unless given. */
  holder?: HolderBinding;
}

/**
 * Whom to trust for which credential type. Each of a credential's types, the base types apart, needs one rule that
 * holds; several rules for one type are alternatives. Signature, dates, schema and status are checked whatever it says.
 */
export interface TrustPolicy {
  version: 1;
  name: string;
  description?: string;
  rules: PolicyRule[];
  /** Certificates in PEM, at which a signer's chain may end. They count for every kind of credential. */
  trustAnchors?: string[];
  /** The trusted lists that are kept here give anchors too, each for its own kind of credential. */
  trustedLists?: boolean;
  /** The full URL of a service that validates JAdES signatures. It is sent the whole token. */
  validationService?: string;
}

export const DEFAULT_POLICY: TrustPolicy = {
  version: 1,
  name: 'ebsi',
  description:
    'Every accreditation from the issuer up to a RootTAO of the selected network must be sound. An issuer that is known by its certificate needs a trust anchor or a trusted list instead.',
  rules: [{ types: [ANY_TYPE], require: [{ kind: 'ebsi-chain', orCertificate: true }] }],
  trustedLists: true,
};

/** For what the issuer service asks a wallet to present: a list that is stored for support must not widen that. */
export const CHAIN_ONLY_POLICY: TrustPolicy = {
  version: 1,
  name: DEFAULT_POLICY.name,
  rules: [{ types: [ANY_TYPE], require: [{ kind: 'ebsi-chain' }] }],
};

export function asksFor({ rules }: Pick<TrustPolicy, 'rules'>, kind: Requirement['kind']): boolean {
  return rules.some(({ require }) => require.some((requirement) => requirement.kind === kind));
}

export const REQUIREMENT_TITLES: Record<Requirement['kind'], string> = {
  'ebsi-chain': 'EBSI trust chain',
  'pinned-issuers': 'Pinned issuers',
  participants: 'Trusted participants list',
  'issuers-list': 'Trusted issuers list',
  'compliance-issuer': 'Gaia-X compliance issuer',
  'compliance-credential': 'Gaia-X compliance credential',
  'eidas-certificate': 'eIDAS certificate',
  'trusted-certificate': 'Trusted certificate',
  'status-entry': 'Has a status entry',
  'any-issuer': 'Any issuer',
};

export const WHEN_ISSUED_POLICY: TrustPolicy = {
  version: 1,
  name: 'accredited-when-issued',
  description:
    'As ebsi, but a credential also stands if its chain was sound at its date, and has since expired, been suspended or been retired. After a compromise, a timestamp must prove that date. A plain revocation fails everything.',
  rules: [{ types: [ANY_TYPE], require: [{ kind: 'ebsi-chain', orCertificate: true, whenIssued: true }] }],
  trustedLists: true,
};

export const BUILT_IN_POLICIES: TrustPolicy[] = [
  DEFAULT_POLICY,
  {
    version: 1,
    name: 'signature-only',
    description:
      'Any issuer is accepted. It shows that a token is unaltered and in date, and not that anyone vouches for it.',
    rules: [{ types: [ANY_TYPE], require: [{ kind: 'any-issuer' }] }],
    trustedLists: true,
  },
  WHEN_ISSUED_POLICY,
];

/** Such as `C=FI, CN=Example`, which names an issuer that is known by its certificate. */
export const isCertificateSubject = (text: string): boolean => /^[\w.]{1,64}=\P{Cc}{1,2000}$/u.test(text);
