import type { CheckContext } from '../checks/context';
import { heldBy, type Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import type { Attribute, AttributeId } from '../records';

/** A subject can file any number, and each costs a signature check. */
export const MOST_REVISIONS = 64;

/** The subject files the body, so it counts only with the signature of an accreditor. */
async function genuineBody(context: CheckContext, did: string, revision: Attribute, latest: Credential) {
  const opened = await openPublished(context, revision.body);
  if (opened.kind !== 'credential') return undefined;
  const body = heldBy(opened.credential, did);
  if (!body.holders.includes(did) || (body.issuer !== revision.tao && body.issuer !== latest.issuer)) return undefined;
  return (await opened.checkProof(context)).key ? body : undefined;
}

/** The earlier term of an accreditation that covers a second, if renewals lead from it to `latest` without a break. */
export async function earlierTermAt(
  context: CheckContext,
  { did, attributeId: id }: AttributeId,
  latest: Credential,
  second: number,
): Promise<Credential | undefined> {
  const [current, history] = await Promise.all([
    context.evidence.attribute(did, id),
    context.evidence.revisions(did, id),
  ]);
  if (current.state !== 'found' || history.state !== 'found') return undefined;
  const place = history.value.findIndex(({ hash }) => hash === current.value.hash);
  let coveredFrom = latest.validity.from?.seconds ?? -Infinity;
  for (const revision of history.value.slice(0, Math.max(place, 0)).slice(-MOST_REVISIONS).reverse()) {
    if (revision.issuerType === 'Revoked') return undefined;
    const body = revision.body === '' ? undefined : await genuineBody(context, did, revision, latest);
    if (!body || (body.validity.until?.seconds ?? Infinity) < coveredFrom) continue;
    coveredFrom = Math.min(coveredFrom, body.validity.from?.seconds ?? -Infinity);
    if (coveredFrom <= second) return body;
  }
  return undefined;
}
