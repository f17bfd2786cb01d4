import type { ChainLink } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { openPublished } from '../formats/open';
import { readParticulars } from '../particulars';
import { examineBody, signedName, type Examined, type LinkName } from './link';

/** Revoking wipes the body, and a verdict should still say who it was. Nothing that is found here bears on the verdict. */
export async function nameBeforeEnding(
  context: CheckContext,
  name: LinkName,
  { answer, body }: Examined,
): Promise<Partial<ChainLink>> {
  if (body || answer.state !== 'found' || answer.value.issuerType !== 'Revoked' || answer.value.did !== name.did)
    return {};
  const history = await context.evidence.revisions(name.did, name.attributeId);
  const last = history.state === 'found' ? history.value.findLast((revision) => revision.body !== '') : undefined;
  const opened = last && (await openPublished(context, last.body));
  if (opened?.kind !== 'credential' || !readParticulars(opened.credential.subjects[0]).legalName) return {};
  const then = { ...answer, value: { ...answer.value, ...last } };
  return signedName(name.did, await examineBody(context, name, then, opened, { isRevoked: true }));
}
