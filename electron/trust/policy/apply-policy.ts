import { ANY_TYPE, type HolderBinding, type PolicyRule, type TrustPolicy } from '@shared/policy';
import type { ChainLink, Verdict } from '@shared/report';
import { checkChain } from '../chain/check-chain';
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
  verdict: Verdict;
}

const BY_SUBJECT: HolderBinding = { by: 'subject' };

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
  const { types, prefix } = candidate.opened.credential;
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

async function applyRule(findings: Inquiry, rule: PolicyRule, candidate: Candidate, types: string[]): Promise<Applied> {
  let chain: ChainLink[] = [];
  if (rule.require.length === 0) {
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', `The rule for ${shown(types.join(', '))} names nobody to trust.`);
  }
  for (const requirement of rule.require) {
    const own = findings.aside();
    if (requirement.kind === 'ebsi-chain') chain = await checkChain(own, candidate.opened);
    else await (await import('./requirements')).checkRequirement(own, requirement, candidate, types);
    findings.adopt(own);
  }
  return { rule, findings, chain, verdict: findings.verdict };
}
