import { randomUUID } from 'node:crypto';
import { propose } from '@app/signing/jobs/propose';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import type { EventReply } from '@ebsi/documents/reader';
import type { NewEvent } from '@shared/api/cases';
import { holds, PUBLIC_FOR_GOOD } from '@shared/cases';
import { TrustdeskError } from '@shared/errors/index';
import type { Change, Review } from '@shared/review';
import { plural } from '@shared/text';
import { hashContent } from '../hash-content';
import { DECISION_ORIGIN, decisionEvent, recordingOf, type RegistryDecision } from './decisions';
import { entryChanges, metadataOf, ownTime } from './entry';
import { caseMetadata, eventMetadata } from './formats';
import { participant, partyText, refusal, type Participant } from './participant';

type Writer = Pick<Participant, 'identity' | 'account' | 'id'>;

async function writer(context: Context, input: { as: string; id: string }, task: Task): Promise<Participant> {
  const found = await participant(context, input, task);
  const { held, identity } = found;
  if (holds(held, identity.did, 'creator', 'write')) return found;
  throw holds(held, identity.did, 'delegate')
    ? refusal(
        `${identity.name} may let others write, but not write itself.`,
        'Let it write: a delegate may grant that to itself.',
      )
    : refusal(`${identity.name} may not write to this case file.`, 'Ask its creator or a delegate for access.');
}

export function decisionStep(
  { identity, account, id }: Writer,
  decision: RegistryDecision,
  events?: EventReply[],
): TransactionStep {
  const { reference, metadata } = decisionEvent(decision, events);
  const event = { caseId: id, reference, sender: account.bytes, origin: DECISION_ORIGIN, metadata };
  return writeStep(identity, { kind: 'addEvent', event });
}

export const decisionChange = (context: Context, { title, by }: RegistryDecision): Change => ({
  subject: 'Decision',
  after: `${title}, by ${partyText(context, by)}`,
});

export async function addEvent(context: Context, input: NewEvent, task: Task): Promise<Review> {
  const { file, text, origin = '' } = input;
  if (file && input.metadata !== undefined && input.reference !== undefined) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      "With metadata and a reference of your own, there is no place for a file's hash.",
    );
  }
  const { identity, account, id, held, caseName } = await writer(context, input, task);
  const [sha256] = file ? await hashContent(context, file, ['sha2-256'], task) : [];
  const metadata = metadataOf(input, (title) => eventMetadata.text({ title, text, sha256 }));
  const externalHash = input.reference ?? sha256 ?? `urn:uuid:${randomUUID()}`;
  if (held.events.some(({ reference }) => reference === externalHash)) {
    const what = externalHash === sha256 ? 'for this file' : 'with this reference';
    throw refusal(`The case file has an event ${what} already.`, 'Give this one a reference of its own.');
  }
  const event = { caseId: id, reference: externalHash, sender: account.bytes, origin, metadata };
  return propose(context, {
    title: 'Add an event',
    summary: `${identity.name} adds an event to ${caseName}. It can never be changed or taken out.`,
    steps: [writeStep(identity, { kind: 'addEvent', event, time: ownTime(input) })],
    changes: [...entryChanges(input), ...(file ? [{ subject: `SHA-256 of ${file.name}`, after: sha256 }] : [])],
    warnings: [PUBLIC_FOR_GOOD],
    result: { id, reference: externalHash },
  });
}

export async function addDecisions(context: Context, input: { as: string; id: string }, task: Task) {
  const found = await writer(context, input, task);
  const { identity, id, held, caseName } = found;
  if (!caseMetadata.readText(held.metadata)?.about) throw refusal('This case file is not about an accreditation.');
  const lacking = held.decisions.filter((decision) => !recordingOf(decision, held.events));
  if (lacking.length === 0) return {};
  const review = propose(context, {
    title: 'Record decisions',
    summary: `${identity.name} adds ${plural(lacking.length, 'decision')} from the registry to ${caseName}.`,
    steps: lacking.map((decision) => decisionStep(found, decision, held.events)),
    changes: lacking.map((decision) => decisionChange(context, decision)),
    warnings: [PUBLIC_FOR_GOOD],
    result: { id },
  });
  return { review };
}
