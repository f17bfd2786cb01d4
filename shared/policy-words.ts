import { ANY_TYPE, type PolicyRule, type Requirement, type TrustPolicy } from './policy';
import { plural } from './text';

/** While a policy is being written, its lists may be empty. */
const anyOf = (items: string[], joint = ' or ') => items.join(joint) || '…';

const isForAny = ({ types }: PolicyRule) => types.includes(ANY_TYPE);

function describeRequirement(requirement: Requirement): string {
  switch (requirement.kind) {
    case 'ebsi-chain':
      return `the issuer ${requirement.whenIssued ? "was, at the credential's date," : 'is'} accredited up to a RootTAO${requirement.orCertificate ? ' (or has a certificate that leads to a trust anchor)' : ''}`;
    case 'pinned-issuers':
      return `the issuer is ${requirement.issuers.length > 3 ? `one of ${requirement.issuers.length} pinned` : anyOf(requirement.issuers)}`;
    case 'participants':
      return `the issuer is a participant in ${anyOf(requirement.lists.map(({ url }) => url))}`;
    case 'issuers-list':
      return `the type and claims are allowed by ${anyOf(requirement.urls, ', else ')}`;
    case 'compliance-issuer':
      return `the issuer is a compliance issuer at ${requirement.url || '…'}`;
    case 'compliance-credential':
      return `a compliance credential from ${requirement.issuers.join(' or ') || 'another issuer in the presentation'} covers it`;
    case 'eidas-certificate':
      return 'the issuer has an accepted eIDAS certificate';
    case 'trusted-certificate':
      return "the issuer's certificate leads to a trust anchor";
    case 'status-entry':
      return 'it has a status entry';
    case 'any-issuer':
      return 'it is well signed, by anyone';
  }
}

function describeRule({ types, require, holder }: PolicyRule, policy: Pick<TrustPolicy, 'rules'>): string {
  const others = policy.rules.some((rule) => rule.types.some((type) => type !== ANY_TYPE))
    ? 'any other type'
    : 'any type';
  const subject = anyOf(types.map((type) => (type === ANY_TYPE ? others : type)));
  const binding =
    holder?.by === 'claim'
      ? ` Its claim ${holder.claim} must name the presenter.`
      : holder?.by === 'none'
        ? ' Anyone may present it.'
        : '';
  return `Trust ${subject} if ${require.map(describeRequirement).join(', and ')}.${binding}`;
}

/** What a policy says, in sentences. */
export function describePolicy(policy: TrustPolicy): string[] {
  const { rules, trustAnchors = [], trustedLists, validationService } = policy;
  return [
    ...rules.toSorted((a, b) => Number(isForAny(a)) - Number(isForAny(b))).map((rule) => describeRule(rule, policy)),
    ...(rules.some(isForAny) ? [] : ['Trust no other type.']),
    ...(trustAnchors.length > 0 ? [`Certificates may end at ${plural(trustAnchors.length, 'trust anchor')}.`] : []),
    ...(trustedLists ? ['The trusted lists give trust anchors, each for its own kind of credential.'] : []),
    ...(validationService ? [`Tokens of did:elsi signers may be sent to ${validationService}.`] : []),
  ];
}
