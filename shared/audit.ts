import type { Disposition } from './engagement';
import type { Facts } from './facts';
import type { Named, SnapshotInfo } from './registry';

export type Severity = 'critical' | 'warning' | 'info';

interface RuleDescription {
  severity: Severity;
  title: string;
  remedy: string;
}

const REISSUE = 'Revoke the attribute, and have its accreditor grant a correct accreditation under a new one.';

export const SEVERITY_WORDS: Record<Severity, string> = {
  critical: 'Critical',
  warning: 'Warning',
  info: 'Information',
};

export const AUDIT_RULES = {
  'parent-revoked': {
    severity: 'critical',
    title: 'Live below a revoked accreditation',
    remedy: 'Revoke it too, or accredit the organisation again from a sound TAO.',
  },
  'parent-expired': {
    severity: 'critical',
    title: 'Live below an accreditation that is out of date',
    remedy: 'Renew the accreditation above and accredit the organisation again under it, or revoke this one.',
  },
  'parent-missing': {
    severity: 'critical',
    title: 'Live below a missing accreditation',
    remedy: 'Revoke it, or accredit the organisation again from a sound TAO.',
  },
  'bad-signature': { severity: 'critical', title: 'Bad signature', remedy: REISSUE },
  'wrong-subject': { severity: 'critical', title: 'Made out to someone else', remedy: REISSUE },
  'scope-exceeded': {
    severity: 'critical',
    title: 'More granted than held',
    remedy: "Revoke it and grant no more than the accreditor holds, or widen the accreditor's own accreditation first.",
  },
  'issued-by-ti': {
    severity: 'critical',
    title: 'Issued by a Trusted Issuer',
    remedy: 'Revoke it, and have a TAO accredit the organisation.',
  },
  cycle: {
    severity: 'critical',
    title: 'Cycle',
    remedy: 'Revoke the attributes in the cycle, and accredit their holders from a chain that reaches a root.',
  },
  'issuer-type-mismatch': { severity: 'critical', title: 'Filed under the wrong role', remedy: REISSUE },
  'untrusted-root': {
    severity: 'critical',
    title: 'Root is not trusted',
    remedy: 'Pin this root if you trust it. Otherwise treat everything below it as untrusted.',
  },
  'invalid-accreditation': { severity: 'critical', title: 'Not a valid credential', remedy: REISSUE },
  /** Raised by watching, and not by an audit: the rule is this workspace's own. */
  'unapproved-write': {
    severity: 'critical',
    title: 'Written with our keys, without approval',
    remedy: 'Find out who has a copy of the keys. If nobody should, replace them as stolen, and undo the write.',
  },
  'revoked-in-status-list': {
    severity: 'warning',
    title: 'Revoked in its status list only',
    remedy: 'Revoke the attribute too: verifiers that read only the registry still accept it.',
  },
  'expires-soon': { severity: 'warning', title: 'Expires within 30 days', remedy: 'Renew it before it expires.' },
  'outlives-parent': {
    severity: 'warning',
    title: 'Outlives its parent',
    remedy: "Plan on the earlier date: trust ends when the accreditor's own accreditation does.",
  },
  'jurisdiction-widens': {
    severity: 'warning',
    title: 'Jurisdiction widens',
    remedy: "Replace it with an accreditation that stays within the accreditor's jurisdiction.",
  },
  'tao-mismatch': {
    severity: 'warning',
    title: 'Registry names another accreditor or root',
    remedy: 'Ask who reserved the attribute: the TAO and root that the registry names are those who can revoke it.',
  },
  'invitation-pending': {
    severity: 'warning',
    title: 'Invitation never accepted',
    remedy: 'Remind the organisation, or withdraw the invitation.',
  },
  'no-signing-key': {
    severity: 'warning',
    title: 'No usable signing key',
    remedy: 'The organisation should register its DID and a key for assertionMethod.',
  },
  'shared-key': {
    severity: 'warning',
    title: 'One key in several DIDs',
    remedy: 'Whoever holds the key can act as each of them. Each organisation should rotate to a key of its own.',
  },
  'proxy-failing': {
    severity: 'warning',
    title: 'Proxy fails',
    remedy: "Mend the status list's server or update the proxy. Until then its credentials are undetermined.",
  },
  'proxy-secret': {
    severity: 'warning',
    title: 'Proxy publishes a secret header',
    remedy: 'Anyone can read it on the ledger. Retire the secret, and update the proxy without it.',
  },
  'not-entitled': {
    severity: 'warning',
    title: 'Accredited by someone who was not entitled then',
    remedy: 'Ask the accreditor to confirm it with a renewal, or revoke it.',
  },
  'key-backdated': {
    severity: 'warning',
    title: "A key's dates were set back",
    remedy: 'Ask the organisation why. It changes which of its earlier signatures count.',
  },
  'stolen-key': {
    severity: 'warning',
    title: 'Written with a key later declared stolen',
    remedy: "Ask the key's owner whether they meant this write, and undo it if they did not.",
  },
  'history-rewritten': {
    severity: 'warning',
    title: 'History was rewritten',
    remedy: "Export a snapshot as evidence, and ask the network's operator what happened.",
  },
  'record-missing': {
    severity: 'warning',
    title: 'The node does not serve a record',
    remedy: "This says nothing about the issuer. Sync from another node, or tell this node's operator.",
  },
  'junk-attribute': {
    severity: 'warning',
    title: 'Attribute holds no accreditation',
    remedy: 'It grants nothing. Its holder can file the real accreditation, or its TAO can revoke it.',
  },
  'not-checked': {
    severity: 'warning',
    title: 'Could not be checked',
    remedy: 'Run a sync, or ask for a snapshot of a complete mirror.',
  },
  suspended: { severity: 'info', title: 'Suspended', remedy: 'Its accreditor can resume it, or end it.' },
  'not-yet-valid': { severity: 'info', title: 'Not valid yet', remedy: 'What its holder signs counts from its start.' },
  expired: {
    severity: 'info',
    title: 'Expired',
    remedy: 'Renew it if the organisation should still be trusted.',
  },
} as const satisfies Record<string, RuleDescription>;

export type AuditRule = keyof typeof AUDIT_RULES;

export interface AuditFinding extends Named {
  /** The same in every audit that finds this fault in this place, whoever runs it. */
  id: string;
  rule: AuditRule;
  severity: Severity;
  /** Null where the finding is about the organisation, such as its keys or a proxy. */
  attributeId: string | null;
  message: string;
  /** The things that its message names, as a check of the verifier gives them. */
  facts?: Facts;
  /** The records that it rests on. */
  evidence: Record<string, string>;
  remedy: string;
  disposition?: Disposition;
}

export function completeFinding(found: Omit<AuditFinding, 'severity' | 'remedy'>): AuditFinding {
  const { rule, ...rest } = found;
  return { rule, severity: AUDIT_RULES[rule].severity, ...rest, remedy: AUDIT_RULES[rule].remedy };
}

export interface AuditSummary {
  /** Names this result in `audit.findings` and `audit.export`. */
  id: string;
  network: { name: string; baseUrl: string };
  /** The moment that was judged. */
  at: string;
  syncedAt?: string;
  /** What limits the result, such as an unfinished sync or history that was not captured. */
  caveats: string[];
  pinnedRoots: string[];
  /** The RootTAO to whose chain it keeps. */
  root?: string;
  /** The dispositions of findings that it does not hold. */
  closed: Disposition[];
  /** Its pins, names and dispositions are then the file's. */
  isFromEngagement?: true;
  attributes: number;
  bySeverity: Record<Severity, number>;
  byRule: Partial<Record<AuditRule, number>>;
  /** Whether nothing had changed since an earlier audit, whose result this is. */
  remembered: boolean;
  snapshot?: SnapshotInfo;
}

export const REPORT_FORMATS = ['html', 'csv', 'json'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];
