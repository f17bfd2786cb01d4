import { verdictOf, type ChainLink } from '@shared/report';
import { schemaIdsOf, type Credential } from '../formats/credential';
import { LIMITS } from '../limits';
import type { Attribute, PublicJwk } from '../records';
import type { Standing } from '../verifier-options';
import { bestOf } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { refuseReference } from '../verify/references';
import { remembering } from '../verify/remember';
import { TYPES } from '../vocabulary';
import { nameBeforeEnding } from './former-name';
import { describeLink, examineLink, examineSharedLink, type Examined, type LinkName } from './link';
import { checkAuthorisesRoots, checkRoot, rootsSignThemselves } from './root';
import { permits } from './rules';

interface Walked extends Standing {
  body?: Credential;
  signingKey?: PublicJwk;
}

interface Trail {
  /** The holder and body of each attribute below, as one attribute may be cited by any of its revisions' ids. */
  below: { did: string; body: Credential; attributeId: string }[];
  /** Shared by all the paths from one credential. */
  budget: { attributes: number };
  /** Stands in for the examination of each link as it is today. */
  examine?(inquiry: Inquiry, name: LinkName): Promise<Examined>;
}

/** Whether what is followed is an accreditation, and not the credential at the foot of the chain. */
const isAbove = (trail?: Trail): boolean => trail !== undefined && trail.below.length > 0;

const LINK_STATUS = { valid: 'pass', invalid: 'fail', undetermined: 'unknown' } as const;
const remembered = remembering<Walked>(4096);

/** An attribute, and the best path from it to a root. */
export function standingOf(inquiry: Inquiry, did: string, attributeId: string): Promise<Walked> {
  return remembered(inquiry, `${did} ${attributeId}`, (aside) =>
    walk(aside, did, attributeId, { below: [], budget: { attributes: LIMITS.attributesVisited } }),
  );
}

async function walk(inquiry: Inquiry, did: string, attributeId: string, trail: Trail): Promise<Walked> {
  const what =
    trail.below.length === 0 ? "The issuer's accreditation" : `The accreditation of ${did}, above the issuer,`;
  const name = { did, attributeId, what };
  inquiry.step();
  const examined = await (trail.examine ?? (isAbove(trail) ? examineSharedLink : examineLink))(inquiry, name);
  const { answer, body, signingKey } = examined;
  const link = describeLink(name, examined);
  if (!body && trail.below.length === 0) Object.assign(link, await nameBeforeEnding(inquiry, name, examined));

  let above: Path | undefined;
  if (!body || answer.state !== 'found') above = undefined;
  else if (link.issuerType === 'RootTAO') await checkRoot(inquiry, did, { body, signingKey });
  else if (
    trail.below.some(
      (met) => met.did === did && (met.attributeId === attributeId || met.body.document === body.document),
    )
  ) {
    inquiry.fail('accreditation', 'CHAIN_CYCLE', `${what} rests on itself, so the chain reaches no root.`);
  } else if (trail.below.length + 1 >= LIMITS.chainLinks) {
    inquiry.fail('accreditation', 'CHAIN_TOO_LONG', `The chain has more than ${LIMITS.chainLinks} links.`);
  } else {
    const below = [...trail.below, { did, body, attributeId }];
    above = await pathAbove(inquiry, answer.value, body, what, { ...trail, below });
  }

  const own = [...inquiry.faults, ...(above?.own ?? [])];
  const checks = [...inquiry.faults, ...(above?.checks ?? [])];
  const chain: ChainLink[] = [{ ...link, status: LINK_STATUS[verdictOf(own)], checks: own }, ...(above?.chain ?? [])];
  return {
    verdict: verdictOf(checks),
    checks,
    warnings: [...inquiry.warnings, ...(above?.warnings ?? [])],
    chain,
    body,
    signingKey,
  };
}

interface Path extends Standing {
  /** Those of the checks that are the fault of the credential at its foot, and not of a link above it. */
  own: Standing['checks'];
}

/** Follows each accreditation that a credential cites. One sound path is enough. `what` names the credential. */
export function bestPath(inquiry: Inquiry, credential: Credential, what: string, trail?: Trail): Promise<Path> {
  const { cited } = credential;
  const attempt = (url: string) => follow(inquiry.aside(), credential, url, what, trail);
  if (cited.length === 1) return attempt(cited[0] as string);
  return bestOf(cited, attempt).then((best) => best ?? pathFromNowhere(inquiry, credential, what, trail));
}

/** As `bestPath`, with each link examined as of the credential's date. That is no other credential's, so nothing is remembered. */
export function pathWhenIssued(inquiry: Inquiry, credential: Credential, examine: Trail['examine']): Promise<Path> {
  const trail = { below: [], budget: { attributes: LIMITS.attributesVisited }, examine };
  return bestPath(inquiry, credential, 'The credential', trail);
}

/**
 * The path from a filed accreditation. Where the registry records a parent, that parent must stand, whatever else the
 * accreditation cites: revoking it changes nothing below, and leaves it to verifiers to walk up.
 */
export async function pathAbove(
  inquiry: Inquiry,
  { tao, parentAttributeId }: Attribute,
  body: Credential,
  what: string,
  trail?: Trail,
): Promise<Path> {
  if (parentAttributeId === undefined) return bestPath(inquiry, body, what, trail);
  const citesParent = body.cited.some((url) => {
    const { place, resource } = inquiry.of.desk.locate(url);
    return place === 'here' && resource?.kind === 'attribute' && resource.id === parentAttributeId;
  });
  const parent = { did: tao, id: parentAttributeId };
  if (citesParent || body.cited.length === 0) return followTo(inquiry.aside(), body, parent, what, trail);
  const recorded = await climb(inquiry.aside(), parent, trail);
  return recorded.verdict === 'valid' ? bestPath(inquiry, body, what, trail) : { ...recorded, own: [] };
}

function pathFromNowhere(inquiry: Inquiry, credential: Credential, what: string, trail?: Trail): Path {
  const findings = inquiry.aside();
  const message = `${what} cites no accreditation, so nobody vouches for whoever issued it.`;
  findings.fail(
    'accreditation',
    'ACCREDITATION_MISSING',
    message,
    isAbove(trail) ? undefined : `${credential.prefix}termsOfUse`,
  );
  return pathOf(findings);
}

async function follow(
  inquiry: Inquiry,
  credential: Credential,
  url: string,
  what: string,
  trail?: Trail,
): Promise<Path> {
  const located = inquiry.of.desk.locate(url);
  const { resource } = located;
  if (located.place !== 'here' || resource?.kind !== 'attribute') {
    const field = isAbove(trail) ? undefined : `${credential.prefix}termsOfUse.id`;
    const cited = isAbove(trail) ? `${what} rests on one that` : "The issuer's accreditation";
    refuseReference(inquiry, located, { check: 'accreditation', what: cited, field }, 'ACCREDITATION_NOT_FOUND');
    return pathOf(inquiry);
  }
  return followTo(inquiry, credential, resource, what, trail);
}

interface AttributeName {
  did: string;
  id: string;
}

async function climb(inquiry: Inquiry, { did, id }: AttributeName, trail?: Trail): Promise<Walked> {
  if (!trail) return standingOf(inquiry, did, id);
  if (--trail.budget.attributes >= 0) return walk(inquiry.aside(), did, id, trail);
  const message = `The paths to a root cross more than ${LIMITS.attributesVisited} accreditations.`;
  const findings = inquiry.aside();
  findings.fail('accreditation', 'CHAIN_TOO_LONG', message);
  return pathOf(findings);
}

async function followTo(
  inquiry: Inquiry,
  credential: Credential,
  attribute: AttributeName,
  what: string,
  trail?: Trail,
): Promise<Path> {
  const { did } = attribute;
  if (did !== credential.issuer) {
    const field = isAbove(trail) ? undefined : `${credential.prefix}termsOfUse.id`;
    const message = `${what} cites an accreditation of ${did}, who did not issue it.`;
    inquiry.fail('accreditation', 'ACCREDITATION_MISFILED', message, field);
    return pathOf(inquiry);
  }

  const above = await climb(inquiry, attribute, trail);
  const { body, signingKey } = above;
  if (!body) return pathOf(inquiry, above);
  // A root that signs its own accreditation could write any scope into it, so none binds it.
  const isUnbound = above.chain[0]?.issuerType === 'RootTAO' && rootsSignThemselves(inquiry);
  const authority = isUnbound ? { ...body, types: [TYPES.trustChain] } : body;
  checkPermission(inquiry, credential, authority, what, isAbove(trail) ? `Its accreditor ${did}` : 'The issuer');
  await checkPredates(inquiry, credential, { attribute, body, isUnbound }, what);
  if (credential.types.includes(TYPES.trustChain)) await checkAuthorisesRoots(inquiry, did, { body, signingKey });
  return pathOf(inquiry, above);
}

function pathOf({ faults, warnings }: Inquiry, above?: Standing): Path {
  const checks = above ? above.checks.concat(faults) : faults;
  const allWarnings = warnings.concat(above?.warnings ?? []);
  return { verdict: verdictOf(checks), checks, own: faults, warnings: allWarnings, chain: above?.chain ?? [] };
}

/** Step 4 of the walk. */
function checkPermission(
  inquiry: Inquiry,
  credential: Credential,
  authority: Credential,
  what: string,
  who: string,
): void {
  const { types, grants, schemas } = credential;
  const isLink = who !== 'The issuer';
  const field = isLink ? undefined : `${credential.prefix}type`;
  const permission = permits(authority, { types, grants, schemaIds: schemaIdsOf(schemas) }, inquiry.of.desk);
  if (schemas.length === 0) {
    inquiry.fail(
      'accreditation',
      'CLAIM_MISSING',
      `${what} names no schema, as every credential in a trust chain must.`,
    );
  } else if (!permission.isPermitted) {
    const message = `${isLink ? `${what} goes too far. ` : ''}${who} ${permission.reason}.`;
    const code = 'ACCREDITATION_EXCEEDED';
    inquiry.checks.push({
      id: 'accreditation',
      status: 'fail',
      code,
      message,
      ...(field && { field }),
      cause: permission.fault,
    });
  } else for (const { code, message } of permission.warnings) inquiry.warn(code, message);
}

async function checkPredates(
  inquiry: Inquiry,
  { types, grants, schemas, issuedAt }: Credential,
  { attribute, body, isUnbound }: { attribute: AttributeName; body: Credential; isUnbound: boolean },
  what: string,
): Promise<void> {
  const since = body.validity.from?.seconds;
  if (issuedAt === undefined || since === undefined || issuedAt >= since) return;
  const then = await (await import('./renewals')).earlierTermAt(inquiry, attribute, body, issuedAt);
  const asked = { types, grants, schemaIds: schemaIdsOf(schemas) };
  if (then && (isUnbound || permits(then, asked, inquiry.of.desk).isPermitted)) return;
  inquiry.warn('PREDATES_ACCREDITATION', `${what} was issued before the accreditation that it rests on.`);
}
