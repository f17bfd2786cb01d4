import type { Ending } from '@shared/endings';
import type { Check } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { CLOCK_TOLERANCE } from '../checks/dates';
import { bestOf, Findings, says, type Words } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import { endingOf } from '../endings/find-ending';
import { codeOf, describeEnding } from '../endings/words';
import { statedAttributeId } from '../formats/credential';
import { openPublished } from '../formats/open';
import type { Attribute, AttributeRecord, DatedAttribute } from '../records';
import type { DateProof } from '../signers/date-proof';
import { secondsOf } from '../time';
import { examineBody, examineLink, failEnded, type Examined, type LinkName } from './link';
import { MOST_REVISIONS } from './renewals';

/** When a credential says it was issued, in seconds, and the way to what the ledger knows of that. */
export interface Issued {
  at: number;
  proof(): Promise<DateProof>;
}

async function covers(context: CheckContext, { body, issuerType }: Attribute, moment: number): Promise<boolean> {
  const opened = body === '' || issuerType === 'Revoked' ? undefined : await openPublished(context, body);
  if (opened?.kind !== 'credential') return false;
  const { from, until, tolerance } = opened.credential.validity;
  return (from?.seconds ?? -Infinity) - tolerance <= moment && moment <= (until?.seconds ?? Infinity);
}

/**
 * The revisions, up to `latest`, that may have been in force at a moment: their signed term takes it in, and the ledger
 * held them then. Whoever keeps a key can sign any term, so the term alone proves nothing.
 */
async function revisionsInForce(
  context: CheckContext,
  { did, attributeId }: LinkName,
  latest: AttributeRecord,
  moment: number,
): Promise<{ revisions: (DatedAttribute & { isDated: boolean; since: DatedAttribute[] })[]; gap?: string }> {
  const answer = await context.evidence.revisions(did, attributeId, true);
  const all = answer.state === 'found' ? answer.value : [];
  const end = all.findIndex(({ hash }) => hash === latest.hash);
  if (end < 0) return { revisions: [], gap: answer.state === 'unavailable' ? answer.reason : 'It is incomplete.' };
  // An attribute that waits for its next body still stands on the last.
  const steps = all.slice(0, end + 1).filter(({ body, issuerType }) => body !== '' || issuerType === 'Revoked');
  const revisions = [];
  for (const [index, revision] of steps.entries()) {
    const next = steps[index + 1];
    const [from, until] = [revision.filedAt, next ? next.filedAt : Infinity];
    if ((from ?? -Infinity) > moment + CLOCK_TOLERANCE || (until ?? Infinity) < moment) continue;
    if (!(await covers(context, revision, moment))) continue;
    // A body that names no attribute may have been copied here from one that ended worse. The first cannot have been.
    if (!next || revision === all[0] || (await namesAttribute(context, revision, did)))
      revisions.push({
        ...revision,
        isDated: from !== undefined && until !== undefined,
        since: steps.slice(index + 1),
      });
  }
  return { revisions };
}

async function namesAttribute(context: CheckContext, { body }: Attribute, did: string): Promise<boolean> {
  const opened = await openPublished(context, body);
  return opened.kind === 'credential' && statedAttributeId(opened.credential, did) !== undefined;
}

/** A voided key is one that the registry never had, unless our own records show it. */
const lacksItsKey = ({ cause }: Check): boolean =>
  cause === 'KEY_REVOKED' || cause === 'KEY_NOT_FOUND' || cause === 'KEY_HANDED_OVER';

/** Fails unless the credential is from before the ending. After a compromise, its own word does not count. */
async function checkIsEarlier({ what }: LinkName, ending: Ending, issued: Issued): Promise<Findings> {
  const findings = new Findings();
  const fail = (why: Words = '') =>
    findings.fail('accreditation', codeOf(ending), says`${what} ${describeEnding(ending)}.${why}`);
  if (ending.kind === 'revoked' || ending.since === undefined) return fail();
  const since = secondsOf(new Date(ending.since));
  if (issued.at >= since)
    return fail(says` The credential is dated ${{ issuedAt: issued.at }}, which is not before that.`);
  if (ending.kind !== 'compromised') return findings;
  const { knownAt = Infinity, gap } = await issued.proof();
  if (knownAt < since) return findings;
  if (gap === undefined)
    return fail(" The credential's date is its issuer's own word: no timestamp on the ledger is from before that.");
  const doubt = says`${what} ${describeEnding(ending)}, and the credential's timestamp`;
  return registryUnavailable(findings, gap, { check: 'accreditation', what: doubt });
}

/** In place of `examineLink`: the accreditation that the attribute held then, unless its ending reaches back. */
export async function examineWhenIssued(context: CheckContext, name: LinkName, issued: Issued): Promise<Examined> {
  const { did, attributeId, what } = name;
  const answer = await context.evidence.attribute(did, attributeId);
  if (answer.state !== 'found' || answer.value.did !== did) return examineLink(context, name);
  const latest = answer.value;
  const isRevoked = latest.issuerType === 'Revoked';
  if (!isRevoked && latest.body === '') return examineLink(context, name);

  const findings = new Findings();
  const { ending, gap: unstated } = isRevoked ? await endingOf(context, latest) : {};
  if (unstated !== undefined)
    registryUnavailable(findings, unstated, {
      check: 'accreditation',
      what: says`${what} has ended, and how it ended`,
    });
  else if (ending) findings.adopt(await checkIsEarlier(name, ending, issued));
  else if (isRevoked) failEnded(findings, what, latest);
  if (findings.verdict !== 'valid') return { findings, answer, ending };

  const { revisions, gap } = await revisionsInForce(context, name, latest, issued.at);
  const examine = async ({ filedAt, ...revision }: DatedAttribute): Promise<Examined> => {
    const then = { ...answer, value: { ...latest, ...revision, hash: latest.hash } };
    const opened = await openPublished(context, revision.body);
    return { ...(await examineBody(context, name, then, opened, { time: issued.at, isRevoked })), filedAt };
  };
  /**
   * A body whose key is gone proves nothing, since its holder could have made it up. What its accreditor has signed since
   * is judged in its place, if that term takes the credential's date in.
   */
  const examineInForce = async (revision: DatedAttribute, since: DatedAttribute[]): Promise<Examined> => {
    const examined = await examine(revision);
    if (!examined.findings.checks.some(lacksItsKey)) return examined;
    const signedSince = (await Promise.all(since.slice(0, MOST_REVISIONS).map(examine))).filter(
      ({ body, signingKey }) =>
        signingKey &&
        body?.issuer === examined.body?.issuer &&
        (body?.issuedAt ?? -Infinity) + CLOCK_TOLERANCE >= (revision.filedAt ?? issued.at),
    );
    if (signedSince.length === 0) return examined;
    const again = await bestOf(signedSince, async (next) => next);
    if (again?.body && statedAttributeId(again.body, did) && again.findings.verdict !== 'invalid') return again;
    const rest = examined.findings.checks.filter((check) => !lacksItsKey(check));
    const message = says`${what} was signed with a key that is gone, and its term has not been signed again.`;
    const doubted = new Findings().adopt({ checks: rest, warnings: [] });
    return { ...examined, findings: doubted.unknown('accreditation', 'ACCREDITATION_UNCONFIRMED', message) };
  };
  const best = await bestOf(revisions, async ({ isDated, since, ...revision }) => {
    const examined = await examineInForce(revision, since);
    if (examined.ending) examined.findings.adopt(await checkIsEarlier(name, examined.ending, issued));
    if (!isDated || examined.filedAt === undefined) {
      const message = says`${what} has a term that covers the credential's date, but no log of the ledger shows that it was filed by then.`;
      examined.findings.unknown('accreditation', 'ACCREDITATION_UNDATED', message);
    }
    return examined;
  });
  if (best) return { ...best, ending: ending ?? best.ending };
  if (gap === undefined) {
    const message = says`${what} was not in force on the ledger at ${{ issuedAt: issued.at }}, the date of the credential.`;
    findings.fail('accreditation', 'NOT_ACCREDITED_WHEN_ISSUED', message);
  } else registryUnavailable(findings, gap, { check: 'accreditation', what: says`${what} has a history that` });
  return { findings, answer, ending };
}
