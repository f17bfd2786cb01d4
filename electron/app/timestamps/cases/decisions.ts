import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import type { EventReply } from '@ebsi/documents/reader';
import type { CaseSubject, Decision } from '@shared/cases';
import { isLegalEntityDid } from '@trust/did/ebsi';
import type { Attribute } from '@trust/records';
import { eventMetadata } from './formats';

export type RegistryDecision = Omit<Decision, 'recorded'>;

export const DECISION_ORIGIN = 'Trusted Issuers Registry';

function titleOf({ issuerType, body }: Attribute, before: Attribute | undefined): string {
  if (issuerType === 'Revoked') return 'Accreditation revoked';
  if (body) return before?.body ? `Accreditation as ${issuerType} replaced` : `Accreditation as ${issuerType} accepted`;
  return `${before ? 'Invited again' : 'Invited'} as ${issuerType}`;
}

/** The holder files a credential; everything else is decided by the TAO that the registry names. */
export async function readDecisions(context: Context, { did, attributeId }: CaseSubject, { signal }: Task) {
  const revisions = isLegalEntityDid(did) ? await ebsiReader(context).revisions(did, attributeId, { signal }) : [];
  return (revisions ?? []).map((revision, index, all): RegistryDecision => ({
    revisionId: revision.hash,
    title: titleOf(revision, all[index - 1]),
    by: revision.body ? did : revision.tao,
  }));
}

/** The same for every writer, so that no decision is recorded twice. A reference that is taken gets a number. */
export function decisionEvent({ revisionId, title, by }: RegistryDecision, events: readonly EventReply[] = []) {
  const taken = new Set(events.map((event) => event.reference));
  let reference = `revision:${revisionId}`;
  for (let number = 2; taken.has(reference); number++) reference = `revision:${revisionId}/${number}`;
  return { reference, metadata: eventMetadata.text({ title, decision: { revisionId, by } }) };
}

export const refersTo = ({ reference }: EventReply, { revisionId }: RegistryDecision): boolean =>
  reference.startsWith(`revision:${revisionId}`);

/** Any writer can take a decision's reference, so its event is the first that also says what the registry says. */
export function recordingOf(decision: RegistryDecision, events: readonly EventReply[]): EventReply | undefined {
  const { metadata } = decisionEvent(decision);
  return events.find((event) => refersTo(event, decision) && event.metadata === metadata);
}
