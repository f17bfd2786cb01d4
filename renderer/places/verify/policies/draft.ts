import { linesIn, listIn } from '@renderer/format/typed-lists';
import {
  isCertificateSubject,
  type HolderBinding,
  type PolicyRule,
  type Requirement,
  type TrustPolicy,
} from '@shared/policy';
import { describeFault } from '@shared/parse';
import { PolicySchema } from '@shared/policy-schema';
import { capitalised } from '@shared/text';

/** Lists are edited as text, one entry a line. `gaiaX` is the second list of a participants requirement. */
export interface RequirementDraft {
  key: string;
  kind: Requirement['kind'];
  text: string;
  gaiaX: string;
  orCertificate: boolean;
  whenIssued: boolean;
}

export interface RuleDraft {
  key: string;
  types: string;
  require: RequirementDraft[];
  holder: HolderBinding['by'];
  claim: string;
}

export interface PolicyDraft {
  name: string;
  description: string;
  rules: RuleDraft[];
  trustAnchors: string[];
  trustedLists: boolean;
  validationService: string;
}

export function requirementDraft(requirement: Requirement): RequirementDraft {
  const urlsOf = (type: string) =>
    ('lists' in requirement ? requirement.lists : []).filter((list) => list.type === type).map(({ url }) => url);
  const entries =
    'issuers' in requirement
      ? requirement.issuers
      : 'urls' in requirement
        ? requirement.urls
        : 'url' in requirement
          ? [requirement.url]
          : urlsOf('ebsi');
  const orCertificate = requirement.kind === 'ebsi-chain' && requirement.orCertificate === true;
  return {
    key: crypto.randomUUID(),
    kind: requirement.kind,
    orCertificate,
    whenIssued: requirement.kind === 'ebsi-chain' && requirement.whenIssued === true,
    text: entries.join('\n'),
    gaiaX: urlsOf('gaia-x').join('\n'),
  };
}

export function ruleDraft({ types, require, holder }: PolicyRule): RuleDraft {
  const claim = holder?.by === 'claim' ? holder.claim : '';
  return {
    key: crypto.randomUUID(),
    types: types.join(', '),
    require: require.map(requirementDraft),
    holder: holder?.by ?? 'subject',
    claim,
  };
}

export function policyDraft(policy: TrustPolicy): PolicyDraft {
  const { name, description = '', rules, trustAnchors = [], trustedLists = false, validationService = '' } = policy;
  return {
    name,
    description,
    rules: rules.map(ruleDraft),
    trustAnchors: [...trustAnchors],
    trustedLists,
    validationService,
  };
}

const entriesOf = (text: string): string[] =>
  linesIn(text)
    .flatMap((line) => (isCertificateSubject(line) ? line : line.split(/[,;]?\s+|[,;](?=$|did:|https?:)/)))
    .filter(Boolean);

function requirementOf({ kind, text, gaiaX, orCertificate, whenIssued }: RequirementDraft): Requirement {
  switch (kind) {
    case 'ebsi-chain':
      return { kind, ...(orCertificate && { orCertificate }), ...(whenIssued && { whenIssued }) };
    case 'pinned-issuers':
    case 'compliance-credential':
      return { kind, issuers: entriesOf(text) };
    case 'participants': {
      const lists = (type: 'ebsi' | 'gaia-x', urls: string) => entriesOf(urls).map((url) => ({ type, url }));
      return { kind, lists: [...lists('ebsi', text), ...lists('gaia-x', gaiaX)] };
    }
    case 'issuers-list':
      return { kind, urls: entriesOf(text) };
    case 'compliance-issuer':
      return { kind, url: text.trim() };
    default:
      return { kind };
  }
}

export function ruleOf({ types, require, holder: by, claim }: RuleDraft): PolicyRule {
  return {
    types: listIn(types),
    require: require.map(requirementOf),
    ...(by !== 'subject' && { holder: by === 'claim' ? { by, claim } : { by } }),
  };
}

export function policyOf(draft: PolicyDraft): TrustPolicy {
  const { name, description, rules, trustAnchors, trustedLists, validationService } = draft;
  return {
    version: 1,
    name,
    ...(description.trim() && { description: description.trim() }),
    rules: rules.map(ruleOf),
    ...(trustAnchors.length > 0 && { trustAnchors: [...trustAnchors] }),
    ...(trustedLists && { trustedLists }),
    ...(validationService.trim() && { validationService: validationService.trim() }),
  };
}

/** The first fault of each field, by its path: `name`, `rules.0.types`, `rules.0.require.1`. */
export function faultsOf(policy: TrustPolicy): Map<string, string> {
  const faults = new Map<string, string>();
  for (const { path, message } of PolicySchema.safeParse(policy, { error: describeFault }).error?.issues ?? []) {
    const field = path.slice(0, path[2] === 'require' ? 4 : 3).join('.');
    const entry = path[2] === 'require' ? path[5] : undefined;
    if (!faults.has(field))
      faults.set(field, typeof entry === 'number' ? `Entry ${entry + 1}: ${message}.` : `${capitalised(message)}.`);
  }
  return faults;
}
