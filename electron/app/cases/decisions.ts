import type { AttributeReply } from '@ebsi/replies';
import type { CaseSubject, Decision } from '@shared/cases';
import type { Task } from '@shared/progress';
import { isLegalEntityDid } from '@trust/did/ebsi';
import type { Context } from '../context';
import { ebsiReader } from '../networks/clients';
import { eventMetadata } from './formats';

export type RegistryDecision = Omit<Decision, 'recorded'>;

export const DECISION_ORIGIN = 'Trusted Issuers Registry';

function titleOf({ issuerType, body }: AttributeReply, before: AttributeReply | undefined): string {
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

/** The same for every writer, so that no decision is recorded twice. */
export function decisionEvent({ revisionId, title, by }: RegistryDecision) {
  return { reference: `revision:${revisionId}`, metadata: eventMetadata.text({ title, decision: { revisionId, by } }) };
}
