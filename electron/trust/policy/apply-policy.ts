import { ANY_TYPE, type HolderBinding, type PolicyRule, type Requirement, type TrustPolicy } from '@shared/policy';
import type { ChainLink } from '@shared/report';
import { checkChain } from '../chain/check-chain';
import type { OpenedCredential } from '../formats/opened';
import { bestOf, quoted, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { TYPES, withoutBaseTypes } from '../vocabulary';

/** Another credential in the same presentation. `isSound` settles once its own checks, trust apart, are done. */
export interface Sibling {
  opened: OpenedCredential;
  isSound: Promise<boolean>;
}

export interface Candidate {
  opened: OpenedCredential;
  siblings: Sibling[];
}

export interface Trust {
  chain: ChainLink[];
  /** What the rules that decided ask of whoever presents it. */
  bindings: HolderBinding[];
}

interface Applied {
  rule: PolicyRule;
  findings: Inquiry;
  chain: ChainLink[];
  verdict: Inquiry['verdict'];
}

const BY_SUBJECT: HolderBinding = { by: 'subject' };

function rulesFor({ rules }: TrustPolicy, type: string): PolicyRule[] {
  const naming = rules.filter(({ types }) => types.includes(type));
  return naming.length > 0 ? naming : rules.filter(({ types }) => types.includes(ANY_TYPE));
}

/** Records whether the issuer is trusted. Every type needs a rule of its own, so that none rides along on another. */
export async function applyPolicy(inquiry: Inquiry, candidate: Candidate): Promise<Trust> {
  const { policy } = inquiry.of;
  const { types, prefix } = candidate.opened.credential;
  const useCaseTypes = withoutBaseTypes(types);
  const applied = new Map<PolicyRule, Applied>();
  const deciding = new Set<Applied>();

  for (const type of useCaseTypes.length > 0 ? useCaseTypes : [TYPES.credential]) {
    const best = await bestOf(rulesFor(policy, type), async (rule) => {
      const outcome = applied.get(rule) ?? (await applyRule(inquiry.aside(), rule, candidate));
      applied.set(rule, outcome);
      return outcome;
    });
    if (best) deciding.add(best);
    else {
      const message = `The policy ${quoted(policy.name)} trusts nobody for ${shown(type)}.`;
      inquiry.fail('policy', 'ISSUER_NOT_TRUSTED', message, `${prefix}type`);
    }
  }

  const trust: Trust = { chain: [], bindings: [] };
  for (const { findings, rule, chain } of deciding) {
    const isNew = ({ message }: { message: string }) => !inquiry.checks.some((check) => check.message === message);
    inquiry.adopt({ checks: findings.checks.filter(isNew), warnings: findings.warnings });
    if (chain.length > 0) trust.chain = chain;
    trust.bindings.push(rule.holder ?? BY_SUBJECT);
  }
  if (deciding.size === 0) trust.bindings.push(BY_SUBJECT);
  return trust;
}

async function applyRule(findings: Inquiry, rule: PolicyRule, candidate: Candidate): Promise<Applied> {
  let chain: ChainLink[] = [];
  if (rule.require.length === 0)
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', 'The rule for this type names nobody to trust.');
  for (const requirement of rule.require) {
    if (requirement.kind === 'ebsi-chain') chain = await checkChain(findings, candidate.opened);
    else await checkOther(findings, requirement, rule, candidate);
  }
  return { rule, findings, chain, verdict: findings.verdict };
}

async function checkOther(
  findings: Inquiry,
  requirement: Exclude<Requirement, { kind: 'ebsi-chain' }>,
  rule: PolicyRule,
  candidate: Candidate,
) {
  const { checkRequirement } = await import('./requirements');
  await checkRequirement(findings, requirement, rule, candidate);
}
