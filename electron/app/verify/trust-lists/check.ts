import type { ListCheck } from '@shared/trusted-lists';
import type { ListRecord } from '@store/trusted-lists';
import { isoOf } from '@trust/time';
import { anchorsInForce, isStale, summaryOf } from './describe';
import type { Issue } from './read-issue';
import { compareIssues, describeDistrust, signerTrustOf, type SignerTrust, type Vouching } from './vouch';

type Conclusion = Pick<ListCheck, 'verdict' | 'summary'>;

function conclude(
  issue: Issue,
  trust: SignerTrust,
  { stale, superseded }: Pick<ListCheck, 'stale' | 'superseded'>,
): Conclusion {
  const undetermined = (summary: string): Conclusion => ({ verdict: 'undetermined', summary });
  if (issue.signature !== 'pass')
    return { verdict: issue.signature === 'fail' ? 'invalid' : 'undetermined', summary: issue.reason };
  if (!trust.isTrusted) {
    // An older issue may be by a signer who was trusted in its day.
    const isRefused = trust.signers.length > 0 && !superseded;
    return { verdict: isRefused ? 'invalid' : 'undetermined', summary: describeDistrust(issue, trust) };
  }
  const genuine = 'The list is well signed by a trusted signer';
  const { nextUpdate } = issue.header;
  if (nextUpdate === undefined) return undetermined(`${genuine}, and is closed.`);
  if (stale) return undetermined(`${genuine}, and has been out of date since ${isoOf(nextUpdate)}.`);
  if (superseded) return undetermined(`${genuine}, and a later issue of it is stored here.`);
  return { verdict: 'valid', summary: `${genuine}, and is in date.` };
}

/** What can be said of an issue at a moment, whoever signed it. */
export function checkIssue(issue: Issue, lists: ListRecord[], vouching: Vouching, time: number): ListCheck {
  const trust = signerTrustOf(issue, lists, vouching);
  const later = trust.earlier?.header;
  const superseded = later !== undefined && compareIssues(issue.header, later) < 0 && later.issuedAt <= time;
  const stale = isStale(issue.header.nextUpdate, time);
  return {
    signature: issue.signature,
    signerTrusted: trust.isTrusted,
    ...conclude(issue, trust, { stale, superseded }),
    signer: issue.signature === 'pass' ? issue.signer : undefined,
    superseded,
    ...summaryOf(issue, { stale, anchors: anchorsInForce(issue, time) }),
  };
}
