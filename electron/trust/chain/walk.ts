import { verdictOf, type ChainLink } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { bestOf, Findings, Phrase, says, shown, type Words } from '../checks/findings';
import { judgeOnce } from '../checks/memo';
import { refuseReference } from '../checks/references';
import { schemaIdsOf, type Credential } from '../formats/credential';
import { LIMITS } from '../limits';
import type { Attribute, AttributeId } from '../records';
import type { JudgedChain } from '../verifier-options';
import { TYPES } from '../vocabulary';
import { nameBeforeEnding } from './former-name';
import { describeLink, examineLink, type Examined, type LinkName } from './link';
import { earlierTermAt } from './renewals';
import { checkAuthorisesRoots, checkPinned, checkRoot, rootsSignThemselves } from './root';
import { permits } from './rules';

type Walked = JudgedChain & Pick<Examined, 'body' | 'signingKey'>;

interface Path extends JudgedChain {
  /** Those of the checks that are the fault of what stands at its foot, and not of a link above it. */
  own: JudgedChain['checks'];
}

/** What the reader asked about: a credential, or the accreditation itself. The findings are worded for it. */
export type Subject = keyof typeof WORDS;

const WORDS = {
  credential: { first: "The issuer's accreditation", below: 'the issuer' },
  accreditation: { first: 'It', below: 'it' },
};

/** `height` counts the links below it. Whatever it is called, its facts say which of the report's links it is. */
export function nameOfLink(subject: Subject, link: AttributeId, height: number): Words {
  const { first, below } = WORDS[subject];
  const [did, attributeId] = [link.did, link.attributeId].map(shown);
  return new Phrase(height === 0 ? first : `The accreditation of ${did}, above ${below},`, { did, attributeId });
}

export const inCycle = (what: Words): Words => says`${what} rests on itself, so the chain reaches no root.`;
export const TOO_LONG = says`The chain has more than ${{ limit: LIMITS.chainLinks }} links.`;

interface Trail {
  subject: Subject;
  /** The holder and body of each attribute below, as one attribute may be cited by any of its revisions' ids. */
  below: (AttributeId & { body: Credential })[];
  /** Shared by all the paths from one credential. */
  budget: { attributes: number };
  /** Stands in for the examination of each link as it is today. */
  examine?(name: LinkName): Promise<Examined>;
}

/** What cites an accreditation: the credential at the foot of the chain, or a link, which messages call `link`. */
interface Citer {
  credential: Credential;
  link?: Words;
  /** Undefined where the walk has not begun. */
  trail?: Trail;
}

const LINK_STATUS = { valid: 'pass', invalid: 'fail', undetermined: 'unknown' } as const;

const newTrail = (subject: Subject): Trail => ({
  subject,
  below: [],
  budget: { attributes: LIMITS.attributesVisited },
});
const nameOf = ({ link }: Citer): Words => link ?? 'The credential';
/** Only the credential's own fields can be pointed at. */
const fieldOf = ({ link, credential }: Citer, name: string): string | undefined =>
  link ? undefined : credential.prefix + name;

/** An attribute, and the best path from it to a root. */
export function chainFrom(context: CheckContext, attribute: AttributeId, subject: Subject): Promise<Walked> {
  const key = `chain ${subject} ${attribute.attributeId} ${attribute.did}`;
  return judgeOnce(context, key, (own) => walk(own, attribute, newTrail(subject)));
}

export function pathOfCredential(context: CheckContext, credential: Credential): Promise<Path> {
  return bestPath(context, { credential });
}

/** With each link examined as of the credential's date. That is no other credential's, so nothing is remembered. */
export function pathWhenIssued(
  context: CheckContext,
  credential: Credential,
  examine: Trail['examine'],
): Promise<Path> {
  return bestPath(context, { credential, trail: { ...newTrail('credential'), examine } });
}

/**
 * A link holds if (1) its attribute is live, (2) its body is a valid credential, (3) that is filed where it belongs, and
 * either (4) the link above holds and permits it, or (5) it is a root that is pinned or that the Support Office authorised.
 */
async function walk(context: CheckContext, { did, attributeId }: AttributeId, trail: Trail): Promise<Walked> {
  const what = nameOfLink(trail.subject, { did, attributeId }, trail.below.length);
  const name = { did, attributeId, what };
  context.budget.spend();
  const examined = await (trail.examine?.(name) ?? examineLink(context, name));
  const { findings, answer, body, signingKey } = examined;
  const link = describeLink(name, examined);
  if (!body) Object.assign(link, await nameBeforeEnding(context, name, examined));

  const isThis = (met: Trail['below'][number]): boolean =>
    met.did === did && (met.attributeId === attributeId || met.body.document === body?.document);
  let above: Path | undefined;
  if (!body || answer.state !== 'found') above = undefined;
  else if (link.issuerType === 'RootTAO')
    findings.adopt(await checkRoot(context, did, { attributeId, body, signingKey }));
  else if (trail.below.some(isThis)) findings.fail('accreditation', 'CHAIN_CYCLE', inCycle(what));
  else if (trail.below.length + 1 >= LIMITS.chainLinks) findings.fail('accreditation', 'CHAIN_TOO_LONG', TOO_LONG);
  else {
    const below = [...trail.below, { did, attributeId, body }];
    above = await pathAbove(context, answer.value, body, what, { ...trail, below });
  }

  const own = [...findings.faults, ...(above?.own ?? [])];
  const checks = [...findings.faults, ...(above?.checks ?? [])];
  const warnings = [...findings.warnings, ...(above?.warnings ?? [])];
  const chain: ChainLink[] = [{ ...link, status: LINK_STATUS[verdictOf(own)], checks: own }, ...(above?.chain ?? [])];
  return { verdict: verdictOf(checks), checks, warnings, chain, body, signingKey };
}

/**
 * The path from a filed accreditation. Where the registry records a parent, that parent must stand, whatever else the
 * accreditation cites: revoking it changes nothing below, and leaves it to verifiers to walk up.
 */
export async function pathAbove(
  context: CheckContext,
  { tao, parentAttributeId }: Attribute,
  body: Credential,
  what: Words,
  trail?: Trail,
): Promise<Path> {
  const citer = { credential: body, link: what, trail };
  if (parentAttributeId === undefined) return bestPath(context, citer);
  const citesParent = body.cited.some((url) => {
    const { place, resource } = context.verifier.locate(url);
    return place === 'here' && resource?.kind === 'attribute' && resource.id === parentAttributeId;
  });
  const parent = { did: tao, attributeId: parentAttributeId };
  if (citesParent || body.cited.length === 0) return followTo(context, citer, parent);
  const recorded = await climb(context, parent, trail);
  return recorded.verdict === 'valid' ? bestPath(context, citer) : { ...recorded, own: [] };
}

/** Follows each accreditation that is cited. One sound path is enough. */
async function bestPath(context: CheckContext, citer: Citer): Promise<Path> {
  const best = await bestOf(citer.credential.cited, (url) => follow(context, citer, url));
  if (best) return best;
  const message = says`${nameOf(citer)} cites no accreditation, so nobody vouches for whoever issued it.`;
  return pathOf(new Findings().fail('accreditation', 'ACCREDITATION_MISSING', message, fieldOf(citer, 'termsOfUse')));
}

async function follow(context: CheckContext, citer: Citer, url: string): Promise<Path> {
  const located = context.verifier.locate(url);
  const { place, resource } = located;
  if (place === 'here' && resource?.kind === 'attribute')
    return followTo(context, citer, { did: resource.did, attributeId: resource.id });
  const what = citer.link ? says`${citer.link} rests on one that` : WORDS.credential.first;
  const reference = { check: 'accreditation', what, field: fieldOf(citer, 'termsOfUse.id') } as const;
  return pathOf(refuseReference(new Findings(), located, reference, 'ACCREDITATION_NOT_FOUND'));
}

async function climb(context: CheckContext, attribute: AttributeId, trail?: Trail): Promise<Walked> {
  if (!trail) return chainFrom(context, attribute, 'credential');
  if (--trail.budget.attributes >= 0) return walk(context, attribute, trail);
  const message = says`The paths to a root cross more than ${{ limit: LIMITS.attributesVisited }} accreditations.`;
  return pathOf(new Findings().fail('accreditation', 'CHAIN_TOO_LONG', message));
}

async function followTo(context: CheckContext, citer: Citer, attribute: AttributeId): Promise<Path> {
  const { credential, trail } = citer;
  const { did } = attribute;
  const findings = new Findings();
  if (did !== credential.issuer) {
    const message = says`${nameOf(citer)} cites an accreditation of ${{ otherDid: did }}, who did not issue it.`;
    return pathOf(findings.fail('accreditation', 'ACCREDITATION_MISFILED', message, fieldOf(citer, 'termsOfUse.id')));
  }

  const above = await climb(context, attribute, trail);
  const { body, signingKey } = above;
  if (!body) return pathOf(findings, above);
  findings.adopt(checkPinned(context, above));
  // A root that signs its own accreditation could write any scope into it, so none binds it.
  const isUnbound = above.chain[0]?.issuerType === 'RootTAO' && rootsSignThemselves(context);
  findings.adopt(checkPermission(context, citer, isUnbound ? { ...body, types: [TYPES.trustChain] } : body));
  if (await predates(context, credential, { attribute, body, isUnbound })) {
    const message = says`${nameOf(citer)} was issued before the accreditation that it rests on.`;
    findings.warn('PREDATES_ACCREDITATION', message);
  }
  if (credential.types.includes(TYPES.trustChain))
    findings.adopt(await checkAuthorisesRoots(context, did, { ...attribute, body, signingKey }));
  return pathOf(findings, above);
}

function pathOf({ faults, warnings }: Findings, above?: JudgedChain): Path {
  const checks = above ? above.checks.concat(faults) : faults;
  const allWarnings = warnings.concat(above?.warnings ?? []);
  return { verdict: verdictOf(checks), checks, own: faults, warnings: allWarnings, chain: above?.chain ?? [] };
}

/** Step 4 of the walk. */
function checkPermission(context: CheckContext, citer: Citer, authority: Credential): Findings {
  const findings = new Findings();
  const { types, grants, schemas, issuer } = citer.credential;
  if (schemas.length === 0) {
    const message = says`${nameOf(citer)} names no schema, as every credential in a trust chain must.`;
    return findings.fail('accreditation', 'CLAIM_MISSING', message);
  }
  const permission = permits(authority, { types, grants, schemaIds: schemaIdsOf(schemas) }, context.verifier);
  if (permission.isPermitted) return findings.adopt({ checks: [], warnings: permission.warnings });
  const who = citer.link ? says`${citer.link} goes too far. Its accreditor ${{ by: issuer }}` : 'The issuer';
  const message = says`${who} ${permission.reason}.`;
  return findings.fail('accreditation', 'ACCREDITATION_EXCEEDED', message, fieldOf(citer, 'type'), permission.fault);
}

/** Whether a credential is older than its accreditation, and no earlier term of that covers it. */
async function predates(
  context: CheckContext,
  { types, grants, schemas, issuedAt }: Credential,
  { attribute, body, isUnbound }: { attribute: AttributeId; body: Credential; isUnbound: boolean },
): Promise<boolean> {
  const since = body.validity.from?.seconds;
  if (issuedAt === undefined || since === undefined || issuedAt >= since) return false;
  const then = await earlierTermAt(context, attribute, body, issuedAt);
  const asked = { types, grants, schemaIds: schemaIdsOf(schemas) };
  return !then || !(isUnbound || permits(then, asked, context.verifier).isPermitted);
}
