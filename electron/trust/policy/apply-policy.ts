import { ANY_TYPE, type HolderBinding, type PolicyRule, type Requirement, type TrustPolicy } from '@shared/policy';
import type { ChainLink, Verdict } from '@shared/report';
import { checkChain } from '../chain/check-chain';
import type { Credential } from '../formats/credential';
import type { OpenedCredential } from '../formats/opened';
import type { PublicJwk } from '../records';
import { bestOf, quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { BASE_TYPES, TYPES, withoutBaseTypes } from '../vocabulary';

/** Another credential in the same presentation. `ownVerdict` is that of its own checks, trust apart. */
export interface Sibling {
  opened: OpenedCredential;
  ownVerdict: Promise<Verdict>;
}

export interface Candidate {
  opened: OpenedCredential;
  /** Undefined unless the signature is good. */
  signingKey: Promise<PublicJwk | undefined>;
  siblings: Sibling[];
  /** It came inside a presentation. */
  isPresented: boolean;
}

export interface Trust {
  chain: ChainLink[];
  /** What the rules that decided ask of whoever presents it. */
  bindings: HolderBinding[];
  /** A rule accepted the issuer without asking who it is. */
  isIssuerUnchecked: boolean;
}

interface Applied {
  rule: PolicyRule;
  findings: Inquiry;
  chain: ChainLink[];
  verdict: Verdict;
}

const OF_ANYONE: Requirement['kind'][] = ['any-issuer', 'status-entry'];
const BY_SUBJECT: HolderBinding = { by: 'subject' };

export function isKnownByCertificate({ certificates, issuer }: Credential): boolean {
  return certificates !== undefined || (issuer?.startsWith('did:elsi:') ?? false);
}

function fitted(requirement: Requirement, credential: Credential): Requirement {
  const isReplaced = requirement.kind === 'ebsi-chain' && requirement.orCertificate && isKnownByCertificate(credential);
  return isReplaced ? { kind: 'trusted-certificate' } : requirement;
}

function rulesFor({ rules }: TrustPolicy, type: string): PolicyRule[] {
  const naming = rules.filter(({ types }) => types.includes(type));
  return naming.length > 0 ? naming : rules.filter(({ types }) => types.includes(ANY_TYPE));
}

/** What a credential with none but the base types counts as: the narrowest of them that a rule names. */
function baseTypeUnder({ rules }: TrustPolicy, types: string[]): string {
  const isNamed = (type: string) => types.includes(type) && rules.some((rule) => rule.types.includes(type));
  return BASE_TYPES.findLast(isNamed) ?? TYPES.credential;
}

/** Records whether the issuer is trusted. Every type needs a rule of its own, so that none rides along on another. */
export async function applyPolicy(inquiry: Inquiry, candidate: Candidate): Promise<Trust> {
  const { policy } = inquiry.of;
  const { credential } = candidate.opened;
  const { types, prefix } = credential;
  const useCaseTypes = withoutBaseTypes(types);
  if (useCaseTypes.length === 0) useCaseTypes.push(baseTypeUnder(policy, types));
  const typesUnder = (rule: PolicyRule) => useCaseTypes.filter((type) => rulesFor(policy, type).includes(rule));
  const applied = new Map<PolicyRule, Applied>();
  const deciding = new Set<Applied>();

  for (const type of useCaseTypes) {
    const best = await bestOf(rulesFor(policy, type), async (rule) => {
      const outcome = applied.get(rule) ?? (await applyRule(inquiry.aside(), rule, candidate, typesUnder(rule)));
      applied.set(rule, outcome);
      return outcome;
    });
    if (best) deciding.add(best);
    else {
      const message = `The policy ${quoted(policy.name)} trusts nobody for ${shown(type)}.`;
      inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', message, `${prefix}type`);
    }
  }

  const trust: Trust = { chain: [], bindings: [], isIssuerUnchecked: false };
  for (const { findings, rule, chain } of deciding) {
    const isNew = ({ message }: { message: string }) => !inquiry.checks.some((check) => check.message === message);
    inquiry.adopt({ checks: findings.checks.filter(isNew), warnings: findings.warnings });
    if (chain.length > 0) trust.chain = chain;
    trust.isIssuerUnchecked ||=
      !isKnownByCertificate(credential) && rule.require.every(({ kind }) => OF_ANYONE.includes(kind));
    trust.bindings.push(rule.holder ?? BY_SUBJECT);
  }
  if (deciding.size === 0) trust.bindings.push(BY_SUBJECT);
  return trust;
}

async function applyRule(findings: Inquiry, rule: PolicyRule, candidate: Candidate, types: string[]): Promise<Applied> {
  let chain: ChainLink[] = [];
  if (rule.require.length === 0) {
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', `The rule for ${shown(types.join(', '))} names nobody to trust.`);
  }
  for (const stated of rule.require) {
    const requirement = fitted(stated, candidate.opened.credential);
    const own = findings.aside();
    if (requirement.kind === 'ebsi-chain')
      chain = await checkChain(own, candidate.opened, {
        isPresented: candidate.isPresented,
        whenIssued: requirement.whenIssued,
      });
    else await (await import('./requirements')).checkRequirement(own, requirement, candidate, types);
    findings.adopt(own);
  }
  return { rule, findings, chain, verdict: findings.verdict };
}
