import type { HolderBinding } from '@shared/policy';
import type { Report } from '@shared/report';
import type { OpenedCredential, OpenedOther, Presenter } from '../formats/opened';
import { applyPolicy, type Candidate, type Sibling } from '../policy/apply-policy';
import type { Inquiry } from './inquiry';
import { checkIntegrity } from './integrity';
import { reportOf } from './report';

export interface Judged {
  report: Report;
  bindings: HolderBinding[];
  /** The credential itself proves that the sender holds it. */
  provesPossession: boolean;
}

/** A credential whose own checks have begun. */
export interface Begun extends Sibling {
  inquiry: Inquiry;
  signingKey: Candidate['signingKey'];
}

export function beginCredential(inquiry: Inquiry, opened: OpenedCredential): Begun {
  const integrity = checkIntegrity(inquiry, opened);
  // A failure to finish reaches whoever judges this credential through `ownVerdict`.
  return {
    inquiry,
    opened,
    signingKey: integrity.catch(() => undefined),
    ownVerdict: integrity.then(() => inquiry.verdict),
  };
}

/** `presenter` is set inside a presentation. */
export async function judgeCredential(begun: Begun, siblings: Sibling[], presenter?: Presenter): Promise<Judged> {
  const { inquiry, opened, signingKey, ownVerdict } = begun;
  const trust = inquiry.aside();
  const [{ chain, bindings, isIssuerUnchecked }] = await Promise.all([
    applyPolicy(trust, { opened, signingKey, siblings, isPresented: presenter !== undefined }),
    ownVerdict,
  ]);
  inquiry.adopt(trust);
  const provesPossession = (await opened.checkPossession?.(inquiry, presenter)) ?? false;
  if (!presenter && !opened.checkPossession) noteNoChallenge(inquiry);
  return { report: reportOf(inquiry, opened, { chain, isIssuerUnchecked }), bindings, provesPossession };
}

/** A bare credential answers no challenge, so the report says that the expected one went unchecked. */
function noteNoChallenge(inquiry: Inquiry): void {
  const { audience, nonce } = inquiry.of.options;
  const message = 'This is a credential and not a presentation, so it has no';
  if (audience !== undefined) inquiry.skip('audience', `${message} audience to check.`);
  if (nonce !== undefined) inquiry.skip('nonce', `${message} nonce to check.`);
}

export async function judgeOther(inquiry: Inquiry, opened: OpenedOther): Promise<Report> {
  inquiry.adopt(opened.read);
  await opened.checkProof?.(inquiry);
  await opened.checkPossession?.(inquiry);
  return reportOf(inquiry, opened);
}
