import type { AuditRule } from '@shared/audit';
import type { AccreditationState } from '@shared/endings';
import type { ChainLink, Check } from '@shared/report';
import { describeLapse } from '../chain/lapse';
import { examineBody } from '../chain/link';
import { checkRoot } from '../chain/root';
import { permits } from '../chain/rules';
import { ownState } from '../chain/state';
import { inCycle, pathAbove, TOO_LONG } from '../chain/walk';
import type { CheckContext } from '../checks/context';
import { Findings, messageAndFacts, says, shown, type Worded } from '../checks/findings';
import type { Provenance } from '../evidence';
import { schemaIdsOf, type Credential } from '../formats/credential';
import { openPublished, openToken } from '../formats/open';
import { LIMITS } from '../limits';
import type { Attribute } from '../records';
import { readDateTime, secondsOf } from '../time';
import { EXPIRY_WARNING_SECONDS, type Found } from './finding';
import { nearestBreak, ruleOf } from './name-faults';

export interface Filed extends Attribute {
  did: string;
  attributeId: string;
}

export interface Audited {
  findings: Found[];
  /** Set if it holds a credential. */
  body?: Credential;
}

type Reporter = (rule: AuditRule, said: string | Worded, evidence?: Record<string, string | undefined>) => void;

const WHAT = 'The accreditation';

/** The registry lists all of these as live. */
const STATE_RULES: Partial<Record<AccreditationState, AuditRule>> = {
  revoked: 'revoked-in-status-list',
  suspended: 'suspended',
  expired: 'expired',
  'not-yet-valid': 'not-yet-valid',
};

/** One finding for each rule, however many checks point to it. */
function reporter({ did, attributeId, hash }: Filed, findings: Found[]): Reporter {
  return (rule, said, evidence = {}) => {
    if (findings.some((found) => found.rule === rule)) return;
    const stated = Object.entries({ revision: hash, ...evidence }).filter(
      (entry): entry is [string, string] => entry[1] !== undefined,
    );

    findings.push({
      rule,
      did,
      attributeId,
      ...messageAndFacts(said),
      evidence: Object.fromEntries(stated.map(([name, value]) => [name, shown(value)])),
    });
  };
}

function reportFaults(report: Reporter, faults: readonly Check[], body: Credential): void {
  const hasFailed = faults.some(({ status }) => status === 'fail');
  // Whatever names its real holder, such as its status entry, then fails too.
  const isAnothers = faults.some(({ cause }) => cause === 'wrong-subject');
  for (const fault of faults) {
    if (isAnothers && ruleOf(fault) === 'invalid-accreditation') continue;
    if (fault.code === 'ACCREDITATION_NOT_YET_VALID' || (hasFailed && fault.status === 'unknown')) continue;
    report(ruleOf(fault), fault, {
      check: fault.cause ?? fault.code,
      signer: body.issuer,
      cites: body.cited[0],
    });
  }
}

function compareWithParent(report: Reporter, body: Credential, parent: ChainLink): void {
  const end = body.validity.until?.seconds;
  const parentEnd = readDateTime(parent.validUntil)?.seconds;
  if (parentEnd !== undefined && (end ?? Infinity) > parentEnd) {
    const own = end === undefined ? 'has no expiry' : says`lasts until ${{ until: end }}`;
    report('outlives-parent', says`${WHAT} ${own}, but the one above it ends at ${{ date: parent.validUntil }}.`, {
      parent: parent.attributeId,
    });
  }
}

function compareJurisdictions(
  context: CheckContext,
  report: Reporter,
  { types, grants, schemas }: Credential,
  parent: ChainLink,
): void {
  const permission = permits(parent, { types, grants, schemaIds: schemaIdsOf(schemas) }, context.verifier);
  const warning = permission.isPermitted && permission.warnings.find(({ code }) => code === 'JURISDICTION_WIDENS');
  const places = (of: typeof grants): string =>
    [...new Set(of.flatMap(({ jurisdictions }) => jurisdictions))].join(' ');
  if (warning) report('jurisdiction-widens', warning, { granted: places(grants), held: places(parent.grants) });
}

function compareLabels(report: Reporter, { tao, rootTao }: Filed, real: { tao?: string; rootTao?: string }): void {
  if (real.tao !== undefined && tao !== real.tao) {
    report('tao-mismatch', says`The registry names ${{ otherDid: tao }} as the TAO, but it is ${{ by: real.tao }}.`, {
      tao,
      realTao: real.tao,
    });
  } else if (real.rootTao !== undefined && rootTao !== real.rootTao) {
    const message = says`The registry names ${{ otherDid: rootTao }} as the root, but the chain ends at ${{ did: real.rootTao }}.`;
    report('tao-mismatch', message, { rootTao, realRoot: real.rootTao });
  }
}

/** A link may cite an attribute by the id of any revision, so only the revision that it leads to tells. */
async function isAmong(context: CheckContext, filed: Filed, chain: readonly ChainLink[]): Promise<boolean> {
  for (const { did, attributeId } of chain) {
    const answer = did === filed.did ? await context.evidence.attribute(did, attributeId) : undefined;
    if (answer?.state === 'found' && answer.value.hash === filed.hash) return true;
  }
  return false;
}

async function auditBelowRoot(
  context: CheckContext,
  findings: Findings,
  report: Reporter,
  filed: Filed,
  body: Credential,
): Promise<void> {
  const { own, chain, warnings } = await pathAbove(context, filed, body, WHAT);
  reportFaults(report, findings.faults.concat(own), body);
  const parent = chain[0];
  const top = chain.at(-1);
  const broken = nearestBreak(chain);
  if (broken) {
    const { link, predicate, rule } = broken;
    report(rule, says`It rests on an accreditation of ${{ did: link.did }}, which ${predicate}.`, {
      holderAbove: link.did,
      attributeAbove: link.attributeId,
    });
  }
  if (top?.checks.some(({ code }) => code === 'CHAIN_CYCLE') && (await isAmong(context, filed, chain))) {
    report('cycle', inCycle(WHAT), {
      through: [...new Set(chain.map(({ did }) => did))].join(' '),
    });
  } else if (chain.length >= LIMITS.chainLinks) {
    report('invalid-accreditation', TOO_LONG, { check: 'CHAIN_TOO_LONG' });
  }
  if (parent && broken?.link !== parent) compareWithParent(report, body, parent);
  if (parent && warnings.some(({ code }) => code === 'JURISDICTION_WIDENS'))
    compareJurisdictions(context, report, body, parent);
  compareLabels(report, filed, { tao: body.issuer, rootTao: top?.issuerType === 'RootTAO' ? top.did : undefined });
}

/** Judges one attribute by the verifier's own steps, and adds what is sound but worth a warning. */
export async function auditAttribute(
  context: CheckContext,
  record: { state: 'found'; value: Filed } & Provenance,
): Promise<Audited> {
  const filed = record.value;
  const findings: Found[] = [];
  const report = reporter(filed, findings);
  if (filed.issuerType === 'Revoked') return { findings };
  if (filed.body === '') {
    const offer = says`${{ by: filed.tao }} offered the role ${{ role: filed.issuerType }}.`;
    report('invitation-pending', says`${describeLapse(WHAT, 'ACCREDITATION_PENDING', {})} ${offer}`, {
      tao: filed.tao,
    });
    return { findings };
  }

  // Only an accreditor's body is met again, so keeping the others decoded would just push those out.
  const opened = await (filed.issuerType === 'TI'
    ? openToken(filed.body, context, LIMITS.statusListTokenLength)
    : openPublished(context, filed.body));
  const name = { did: filed.did, attributeId: filed.attributeId, what: WHAT };
  const { findings: own, body, signingKey } = await examineBody(context, name, record, opened);
  if (!body) {
    const evidence = { length: String(filed.body.length), begins: filed.body.slice(0, 60) };
    for (const fault of own.faults) report('junk-attribute', fault, evidence);
    return { findings };
  }
  const { state, check } = ownState(own.checks) ?? {};
  // Where later records stand in for a moment, one that began after it had not been granted.
  if (state === 'not-yet-valid' && context.time < secondsOf(context.options.now)) return { findings, body };
  const rule = state && STATE_RULES[state];
  if (rule && check) report(rule, check);
  if (state && state !== 'not-yet-valid') return { findings, body };

  if (filed.issuerType === 'RootTAO') {
    reportFaults(
      report,
      own.adopt(await checkRoot(context, filed.did, { attributeId: filed.hash, body, signingKey })).faults,
      body,
    );
    compareLabels(report, filed, { tao: filed.did, rootTao: filed.did });
  } else await auditBelowRoot(context, own, report, filed, body);
  const end = body.validity.until?.seconds;
  if (end !== undefined && end - context.time <= EXPIRY_WARNING_SECONDS)
    report('expires-soon', says`${WHAT} expires at ${{ until: end }}.`);
  return { findings, body };
}
