import type { Ending } from '@shared/endings';
import type { DateProof } from '../endings/date-proof';
import { endingOf } from '../endings/find-ending';
import { codeOf, describeEnding } from '../endings/words';
import { openPublished } from '../formats/open';
import type { Attribute, AttributeRecord } from '../records';
import { isoOf, secondsOf } from '../time';
import { bestOf } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { registryUnavailable } from '../verify/references';
import { examineBody, examineLink, failEnded, statedAttributeId, type Examined, type LinkName } from './link';

/** When a credential says it was issued, in seconds, and the way to what the ledger knows of that. */
export interface Issued {
  at: number;
  proof(): Promise<DateProof>;
}

async function covers({ body, issuerType }: Attribute, moment: number): Promise<boolean> {
  const opened = body === '' || issuerType === 'Revoked' ? undefined : await openPublished(body);
  if (opened?.kind !== 'credential') return false;
  const { from, until, tolerance } = opened.credential.validity;
  return (from?.seconds ?? -Infinity) - tolerance <= moment && moment <= (until?.seconds ?? Infinity);
}

/**
 * The revisions, up to `latest` and newest first, whose term takes in a moment. The term is what the body says, so it
 * counts only once the accreditor's signature on that body has been checked.
 */
export async function revisionsInForce(
  inquiry: Inquiry,
  { did, attributeId }: LinkName,
  latest: AttributeRecord,
  moment: number,
): Promise<{ revisions: Attribute[]; gap?: string }> {
  if (await covers(latest, moment)) return { revisions: [latest] };
  const answer = await inquiry.revisions(did, attributeId);
  const all = answer.state === 'found' ? answer.value : [];
  const end = all.findIndex(({ hash }) => hash === latest.hash);
  if (end < 0) return { revisions: [], gap: answer.state === 'unavailable' ? answer.reason : 'It is incomplete.' };
  const revisions: Attribute[] = [];
  for (const [index, revision] of all.slice(0, end).entries()) {
    // A body that names no attribute may have been copied here from one that ended worse. The first cannot have been.
    if ((await covers(revision, moment)) && (index === 0 || (await namesAttribute(revision, did))))
      revisions.unshift(revision);
  }
  return { revisions };
}

async function namesAttribute({ body }: Attribute, did: string): Promise<boolean> {
  const opened = await openPublished(body);
  return opened.kind === 'credential' && statedAttributeId(opened.credential, did) !== undefined;
}

/** Fails unless the credential is from before the ending. After a compromise, its own word does not count. */
async function checkIsEarlier(inquiry: Inquiry, { what }: LinkName, ending: Ending, issued: Issued): Promise<void> {
  const fail = (why = '') => inquiry.fail('accreditation', codeOf(ending), `${what} ${describeEnding(ending)}.${why}`);
  if (ending.kind === 'revoked' || ending.since === undefined) return fail();
  const since = secondsOf(new Date(ending.since));
  if (issued.at >= since) return fail(` The credential is dated ${isoOf(issued.at)}, which is not before that.`);
  if (ending.kind !== 'compromised') return;
  const { knownAt = Infinity, gap } = await issued.proof();
  if (knownAt < since) return;
  if (gap === undefined)
    return fail(" The credential's date is its issuer's own word: no timestamp on the ledger is from before that.");
  const doubt = `${what} ${describeEnding(ending)}, and the credential's timestamp`;
  registryUnavailable(inquiry, gap, { check: 'accreditation', what: doubt });
}

/** In place of `examineLink`: the accreditation that the attribute held then, unless its ending reaches back. */
export async function examineWhenIssued(inquiry: Inquiry, name: LinkName, issued: Issued): Promise<Examined> {
  const { did, attributeId, what } = name;
  const answer = await inquiry.attribute(did, attributeId);
  if (answer.state !== 'found' || answer.value.did !== did) return examineLink(inquiry, name);
  const latest = answer.value;
  const isRevoked = latest.issuerType === 'Revoked';
  if (!isRevoked && latest.body === '') return examineLink(inquiry, name);

  const { ending, gap: unstated } = isRevoked ? await endingOf(inquiry, latest) : {};
  if (unstated !== undefined)
    registryUnavailable(inquiry, unstated, { check: 'accreditation', what: `${what} has ended, and how it ended` });
  else if (ending) await checkIsEarlier(inquiry, name, ending, issued);
  else if (isRevoked) failEnded(inquiry, what, latest);
  if (inquiry.verdict !== 'valid') return { answer, ending };

  const { revisions, gap } = await revisionsInForce(inquiry, name, latest, issued.at);
  const best = await bestOf(revisions, async (revision) => {
    const own = inquiry.aside();
    const then = { ...answer, value: { ...latest, ...revision, hash: latest.hash } };
    const examined = await examineBody(own, name, then, { time: issued.at, isRevoked });
    if (examined.ending) await checkIsEarlier(own, name, examined.ending, issued);
    return { verdict: own.verdict, own, examined };
  });
  if (best) {
    inquiry.adopt(best.own);
    return { ...best.examined, ending: ending ?? best.examined.ending };
  }
  if (gap === undefined) {
    const message = `${what} was not in force at ${isoOf(issued.at)}, the date of the credential.`;
    inquiry.fail('accreditation', 'NOT_ACCREDITED_WHEN_ISSUED', message);
  } else registryUnavailable(inquiry, gap, { check: 'accreditation', what: `${what} has a history that` });
  return { answer, ending };
}
