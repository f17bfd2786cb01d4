import { ANY_TYPE, type HolderBinding, type PolicyRule, type Requirement, type TrustPolicy } from '@shared/policy';
import type { ChainLink } from '@shared/report';
import { checkChain, type CheckedChain } from '../chain/check-chain';
import type { CheckContext } from '../checks/context';
import { bestOf, Findings, says } from '../checks/findings';
import type { Credential } from '../formats/credential';
import { BASE_TYPES, TYPES, withoutBaseTypes } from '../vocabulary';
import { isKnownByCertificate, type Candidate } from './candidate';
import { checkRequirement } from './requirements';

export interface Trust extends CheckedChain {
  /** What the rules that decided ask of whoever presents it. */
  bindings: HolderBinding[];
  /** A rule accepted the issuer without asking who it is. */
  isIssuerUnchecked: boolean;
}

interface Applied extends CheckedChain {
  rule: PolicyRule;
}

const OF_ANYONE: Requirement['kind'][] = ['any-issuer', 'status-entry'];
const BY_SUBJECT: HolderBinding = { by: 'subject' };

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

/** Whether the issuer is trusted. Every type needs a rule of its own, so that none rides along on another. */
export async function applyPolicy(context: CheckContext, candidate: Candidate): Promise<Trust> {
  const findings = new Findings();
  const { policy } = context;
  const { credential } = candidate.opened;
  const { types, prefix } = credential;
  const useCaseTypes = withoutBaseTypes(types);
  if (useCaseTypes.length === 0) useCaseTypes.push(baseTypeUnder(policy, types));
  const typesUnder = (rule: PolicyRule) => useCaseTypes.filter((type) => rulesFor(policy, type).includes(rule));
  const applied = new Map<PolicyRule, Applied>();
  const deciding = new Set<Applied>();

  for (const type of useCaseTypes) {
    const best = await bestOf(rulesFor(policy, type), async (rule) => {
      const outcome = applied.get(rule) ?? (await applyRule(context, rule, candidate, typesUnder(rule)));
      applied.set(rule, outcome);
      return outcome;
    });
    if (best) deciding.add(best);
    else {
      const message = says`The policy "${{ policy: policy.name }}" trusts nobody for ${{ types: [type] }}.`;
      findings.fail('policy', 'ISSUER_NOT_TRUSTED', message, `${prefix}type`);
    }
  }

  const trust: Trust = { findings, chain: [], bindings: [], isIssuerUnchecked: false };
  for (const { findings: own, rule, chain } of deciding) {
    findings.adopt(own);
    if (chain.length > 0) trust.chain = chain;
    trust.isIssuerUnchecked ||=
      !isKnownByCertificate(credential) && rule.require.every(({ kind }) => OF_ANYONE.includes(kind));
    trust.bindings.push(rule.holder ?? BY_SUBJECT);
  }
  if (deciding.size === 0) trust.bindings.push(BY_SUBJECT);
  return trust;
}

async function applyRule(
  context: CheckContext,
  rule: PolicyRule,
  candidate: Candidate,
  types: string[],
): Promise<Applied> {
  const { opened, siblings } = candidate;
  const findings = new Findings();
  let chain: ChainLink[] = [];
  if (rule.require.length === 0) {
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', says`The rule for ${{ types }} names nobody to trust.`);
  }
  for (const stated of rule.require) {
    const requirement = fitted(stated, opened.credential);
    if (requirement.kind === 'ebsi-chain') {
      const checked = await checkChain(context, opened, {
        isPresented: !!siblings,
        whenIssued: requirement.whenIssued,
      });
      findings.adopt(checked.findings);
      chain = checked.chain;
    } else {
      const { checks, warnings } = await checkRequirement(context, requirement, candidate, types);
      findings.adopt({ checks: checks.map((check) => ({ ...check, requirement: requirement.kind })), warnings });
    }
  }
  return { rule, findings, chain };
}
