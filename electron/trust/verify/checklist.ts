import type { Report } from '@shared/report';
import { checkChallenge } from '../checks/challenge';
import { child, type CheckContext } from '../checks/context';
import { checkDates } from '../checks/dates';
import { Findings } from '../checks/findings';
import type { OpenedCredential, OpenedOther, OpenedPresentation, Presenter } from '../formats/opened';
import { checkIntegrity, otherNetworkOf } from '../integrity';
import { applyPolicy } from '../policy/apply-policy';
import type { Candidate } from '../policy/candidate';
import { contextAtIssue } from './at-issue';
import { checkCredentials, openHeld } from './held-credentials';
import { checkHolder, checkPossession, type JudgedCredential } from './holder';
import { withNameDoubts } from './name-issuer';
import { reportOf } from './report';

// The verifier's steps, in order. Each returns findings, and all of them run, so that one report shows every fault.

export async function verifyPresentation(context: CheckContext, opened: OpenedPresentation): Promise<Report> {
  const { read: form, presentation } = opened;
  const held = await Promise.all(presentation.credentials.map((item) => openHeld(context, item)));
  const first = held.find((item) => item.kind === 'credential');

  // 1. It is well formed, in date, and made for this audience and nonce.
  const dates = checkDates(presentation.validity, context.time, 'presentation');
  const challenge = checkChallenge(context, presentation.challenge);
  // 2. Its holder signed it.
  const signature = await opened.checkProof(context, () => first && otherNetworkOf(context, first.credential));
  const presenter = { did: presentation.holder, key: signature.key };
  // 3. Each credential in it is valid.
  const judged = await judgeHeld(context, held, presenter);
  const credentials = judged.map(({ report }) => report);
  const contents = checkCredentials(credentials, form);
  // 4. Each is the presenter's.
  const holder = checkHolder(context, judged, presenter);

  const findings = new Findings().adopt(form, dates, challenge, signature.findings, holder, contents);
  return reportOf(context, opened, findings, { credentials });
}

export async function verifyCredential(context: CheckContext, opened: OpenedCredential): Promise<Report> {
  return (await judgeCredential(context, { opened, integrity: checkIntegrity(context, opened) })).report;
}

async function judgeCredential(
  context: CheckContext,
  candidate: Candidate,
  presenter?: Presenter,
): Promise<JudgedCredential> {
  const { opened } = candidate;
  const [integrity, trust, possession] = await Promise.all([
    // 1. Its form, subjects, dates, signature, schemas and status are sound.
    candidate.integrity,
    // 2. The policy trusts its issuer: unless it says otherwise, by a chain of accreditations up to a root.
    applyPolicy(context, candidate),
    // 3. Where its format has a proof of possession, that holds.
    checkPossession(context, opened, presenter),
  ]);

  const findings = new Findings().adopt(integrity.findings, trust.findings, possession.findings);
  const report = reportOf(context, opened, findings, { ...trust, chain: await withNameDoubts(context, trust.chain) });
  return {
    report,
    binding: { credential: opened.credential, bindings: trust.bindings, isProven: possession.isProven },
  };
}

/** What is no credential is never valid, but its signature is still checked. */
export async function verifyOther(context: CheckContext, opened: OpenedOther): Promise<Report> {
  const findings = new Findings().adopt(opened.read);
  if (opened.checkProof) findings.adopt((await opened.checkProof(context)).findings);
  if (opened.checkPossession) findings.adopt((await opened.checkPossession(context)).findings);
  return reportOf(context, opened, findings);
}

/** One credential may vouch for another, so the integrity checks of all begin before any is judged. */
function judgeHeld(
  context: CheckContext,
  held: (OpenedCredential | OpenedOther)[],
  presenter: Presenter,
): Promise<JudgedCredential[]> {
  const begun = held.map((opened) => {
    if (opened.kind === 'other') return opened;
    const own = contextAtIssue(context, opened.credential.issuedAt);
    return { own, opened, integrity: checkIntegrity(own, opened) };
  });
  const credentials = begun.filter((item) => 'integrity' in item);
  return Promise.all(
    begun.map(async (item) => {
      if (!('integrity' in item)) return { report: await verifyOther(child(context), item) };
      const { own, opened, integrity } = item;
      const siblings = credentials.filter((other) => other !== item);
      return judgeCredential(own, { opened, integrity, siblings }, presenter);
    }),
  );
}
