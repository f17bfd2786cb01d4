import { heldBy, type Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import type { Attribute } from '../records';
import type { Inquiry } from '../verify/inquiry';

/** A subject can file any number, and each costs a signature check. */
const MOST_REVISIONS = 64;

/** The subject files the body, so it counts only with the signature of an accreditor. */
async function genuineBody(inquiry: Inquiry, did: string, revision: Attribute, latest: Credential) {
  const opened = await openPublished(revision.body);
  if (opened.kind !== 'credential') return undefined;
  const body = heldBy(opened.credential, did);
  if (!body.holders.includes(did) || (body.issuer !== revision.tao && body.issuer !== latest.issuer)) return undefined;
  return (await opened.checkProof(inquiry.aside(), () => undefined)) ? body : undefined;
}

/** The earlier term of an accreditation that covers a second, if renewals lead from it to `latest` without a break. */
export async function earlierTermAt(
  inquiry: Inquiry,
  { did, id }: { did: string; id: string },
  latest: Credential,
  second: number,
): Promise<Credential | undefined> {
  const [current, history] = await Promise.all([inquiry.attribute(did, id), inquiry.revisions(did, id)]);
  if (current.state !== 'found' || history.state !== 'found') return undefined;
  const place = history.value.findIndex(({ hash }) => hash === current.value.hash);
  let coveredFrom = latest.validity.from?.seconds ?? -Infinity;
  for (const revision of history.value.slice(0, Math.max(place, 0)).slice(-MOST_REVISIONS).reverse()) {
    if (revision.issuerType === 'Revoked') return undefined;
    const body = revision.body === '' ? undefined : await genuineBody(inquiry, did, revision, latest);
    if (!body || (body.validity.until?.seconds ?? Infinity) < coveredFrom) continue;
    coveredFrom = Math.min(coveredFrom, body.validity.from?.seconds ?? -Infinity);
    if (coveredFrom <= second) return body;
  }
  return undefined;
}
