import type { Seen } from './case-log';
import type { Comparison } from './comparison';
import type { Ending } from './endings';
import type { Facts } from './facts';
import type { Actor, Cause, FindingCode, WarningCode } from './findings';
import type { RevisionAct } from './ledger-events';
import type { Requirement } from './policy';
import type { SnapshotInfo } from './registry';
import type { NameDoubt } from './names';

/** `valid`: every check passed. `invalid`: one failed. `undetermined`: none failed, but evidence was missing. */
export type Verdict = 'valid' | 'invalid' | 'undetermined';

export type CheckStatus = 'pass' | 'fail' | 'unknown' | 'skipped';

export type TokenFormat =
  | 'jwt_vc'
  | 'jwt_vp'
  | 'vc+jwt'
  | 'vp+jwt'
  | 'sd_jwt_vc'
  | 'vp+sd-jwt'
  | 'jws_json'
  | 'vc+cose'
  | 'vp+cose'
  | 'mso_mdoc'
  | 'wallet_response'
  | 'ldp_vc'
  | 'ldp_vp'
  | 'unknown';

export const CHECK_TITLES = {
  format: 'Format',
  signature: 'Signature',
  key: 'Signing key',
  claims: 'Claims',
  dates: 'Dates',
  audience: 'Audience',
  nonce: 'Nonce',
  holder: 'Holder',
  disclosures: 'Disclosures',
  schema: 'Schema',
  status: 'Status',
  accreditation: 'Accreditation',
  policy: 'Trust policy',
  credentials: 'Credentials',
} as const;

export type CheckId = keyof typeof CHECK_TITLES;

/** An id may occur more than once in a report: each fault has a check of its own. */
export interface Check {
  id: CheckId;
  status: CheckStatus;
  /** Set when the status is `fail` or `unknown`. */
  code?: FindingCode;
  message: string;
  /** Where in the token, such as `vc.expirationDate`. */
  field?: string;
  /** What lies behind a fault, where its code covers several. */
  cause?:
    | FindingCode
    | 'wrong-subject'
    | 'wrong-role'
    | 'wrong-attribute'
    | 'issued-by-ti'
    | 'scope-exceeded'
    | 'support-office'
    | 'wrong-purpose';
  /** Of a `policy` check: what the policy asked for. */
  requirement?: Requirement['kind'];
  /** The things that a fault is about, from which its message was made. */
  facts?: Facts;
}

/** Worth knowing, but it never changes the verdict. */
export interface Warning {
  code: WarningCode;
  message: string;
  field?: string;
  facts?: Facts;
}

/** `token`: the answer is inside the token, as with a did:key. `outside`: a host that is not the network's. */
export const EVIDENCE_SOURCES = ['network', 'mirror', 'snapshot', 'outside', 'trusted-list', 'token'] as const;

export type EvidenceSource = (typeof EVIDENCE_SOURCES)[number];

export interface Provenance {
  source: EvidenceSource;
  /** When the registry gave this answer (ISO 8601). */
  obtainedAt: string;
  /** The answer is the record of the moment asked about, and not today's state. */
  historical?: boolean;
}

export type IssuerType = 'RootTAO' | 'TAO' | 'TI' | 'Revoked';

/** One `accreditedFor` entry. */
export interface Grant {
  schemaId: string;
  types: string[];
  jurisdictions: string[];
}

/** A revision of an accreditation that the ledger dates after the judged moment. */
export interface LaterRevision {
  act: RevisionAct;
  at: string;
  /** The accreditor, or whoever revoked it. */
  by: string;
  transaction: string;
  /** Of a revocation that is stated to be a retirement. */
  isRetirement?: boolean;
}

/** One accreditation on the way from the issuer (first) to the root (last). */
export interface ChainLink {
  /** Who holds the accreditation. */
  did: string;
  /** 64 hex digits, as the credential below cites it. */
  attributeId: string;
  status: Exclude<CheckStatus, 'skipped'>;
  issuerType?: IssuerType;
  /** Who signed it. For a revoked one, who revoked it. */
  accreditedBy?: string;
  /** The holder's legal name and register numbers, where someone above it signed them. */
  name?: string;
  identifiers?: string[];
  vouchedBy?: string;
  /** Why that name may mislead, among the names that the mirror or the snapshot holds. */
  nameDoubt?: NameDoubt;
  types: string[];
  grants: Grant[];
  validFrom?: string;
  validUntil?: string;
  /** When the ledger took it in. Only for a link that was judged as of the credential's date. */
  filedAt?: string;
  /** How it ended, if its accreditor or its root has said so. */
  ending?: Ending;
  /** For a revocation at a past moment, where the ledger dates it. */
  revocation?: { at: string; transaction: string };
  /** What is wrong with this link, or could not be checked. Empty when it is sound. */
  checks: Check[];
  evidence?: Provenance;
  later?: LaterRevision[];
}

export interface Disclosures {
  /** Paths of the claims that the holder revealed, such as `address.locality`. */
  disclosed: string[];
  /** Digests without a disclosure, by the object or list that holds them. Some may be decoys. */
  withheld: { path: string; count: number }[];
}

export interface ReportedSnapshot extends Pick<
  SnapshotInfo,
  'fileName' | 'network' | 'createdAt' | 'signer' | 'provenance'
> {
  /** This workspace's own pins for the snapshot's network. With none, any root inside the file is accepted. */
  pinnedRoots: string[];
}

export interface Report {
  /** Where the token was read, such as `vp.jwt:1`. Whoever read it sets this. */
  source?: string;
  verdict: Verdict;
  format: TokenFormat;
  /** Whoever signed the token, or claims to have. */
  issuer?: string;
  /** The issuer's legal name, if the token is its own, and who vouches for that name. */
  issuerName?: { name: string; doubt?: NameDoubt; vouchedBy: { did: string; name?: string } };
  subject?: string;
  id?: string;
  types: string[];
  /** One plain reason. */
  summary: string;
  /** The code and the facts of the check that the summary speaks of. */
  code?: FindingCode;
  facts?: Facts;
  /** Why it is not valid, who must act, and what to do next. A valid token has none of the three. */
  cause?: Cause;
  actor?: Actor;
  nextStep?: string;
  checks: Check[];
  warnings: Warning[];
  /** A presentation's credentials. Empty otherwise. */
  credentials: Report[];
  chain: ChainLink[];
  issuedAt?: string;
  validFrom?: string;
  validUntil?: string;
  /** The moment that was judged. */
  at: string;
  /** The trust policy that decided. */
  policy?: string;
  /** The policy accepts any issuer, so nobody was found to vouch for this one, or for that of a credential inside. */
  issuerUnchecked?: true;
  /** The oldest answer used from each source. */
  evidence: Provenance[];
  /** Outside hosts that were needed and not contacted, for lack of consent. */
  neededHosts?: string[];
  disclosures?: Disclosures;
  /** Set when the evidence came from a snapshot. */
  snapshot?: ReportedSnapshot;
  /** The decoded token, when asked for. It holds personal data. */
  content?: TokenContent;
  /** It comes with `content`: the SHA-256 of what the signer signed. */
  digest?: string;
  /** While the case log is on: what it knew of the token, and of each credential inside. */
  seen?: Seen[];
  /** When asked for: how it differs from a genuine token. */
  comparison?: Comparison;
  /** When asked for: an answer for the sender. */
  reply?: string;
}

export interface TokenContent {
  header?: Record<string, unknown>;
  /** For an SD-JWT, with its disclosures put in place. */
  payload: Record<string, unknown>;
}

export function verdictOf(checks: readonly Pick<Check, 'status'>[]): Verdict {
  if (checks.some(({ status }) => status === 'fail')) return 'invalid';
  return checks.some(({ status }) => status === 'unknown') ? 'undetermined' : 'valid';
}
