import { randomBytes } from 'node:crypto';
import { attributesNamed } from '@app/governance/accreditations/choose-attributes';
import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { readHash } from '@app/signing/jobs/look-up';
import { propose } from '@app/signing/jobs/propose';
import { registeredIdentity } from '@app/signing/jobs/registered-identity';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { NewCase } from '@shared/api/cases';
import { PUBLIC_FOR_GOOD, type CaseSubject } from '@shared/cases';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { decisionChange, decisionStep } from './add-events';
import { caseCopies, copyCase, documentReader } from './copy-case';
import { readDecisions } from './decisions';
import { entryChanges, metadataOf, ownTime } from './entry';
import { caseMetadata } from './formats';
import { partyText, refusal, requireAccount } from './participant';

async function subjectOf(context: Context, about: NonNullable<NewCase['about']>, task: Task): Promise<CaseSubject> {
  const { did, name = did } = await resolveParty(context, about.party);
  const wanted = about.attributeId && readHash(about.attributeId, "An attribute's id");
  const attributes = did.startsWith('did:ebsi:') ? await readIssuerAttributes(context, did, task) : [];
  const [held, another] = attributesNamed(attributes, wanted);
  if (held && !another) return { did, attributeId: held.attributeId };
  const choices = attributes.map(({ attributeId, issuerType }) => `${attributeId} (${issuerType})`).join(', ');
  throw new TrustdeskError(
    'INVALID_INPUT',
    `${name} has ${another ? 'several accreditations' : `no ${wanted ? 'such ' : ''}accreditation`}.`,
    { remedy: choices ? `Name the attribute: ${choices}.` : 'Open the case file without one.' },
  );
}

/** Grants and event ids outlive a removed document, and would pass to a new one under its id. */
async function unusedId(context: Context, wanted: string | undefined, task: Task): Promise<string> {
  if (wanted === undefined) return `0x${randomBytes(32).toString('hex')}`;
  const id = `0x${readHash(wanted, "A case file's id")}`;
  await copyCase(context, id, task);
  if (caseCopies(context).get(id))
    throw refusal('A case file has or had this id.', 'Leave the id out, and a new one is made.');
  return id;
}

function twinWarnings(context: Context, about: CaseSubject | undefined): string[] {
  const twin = (about ? caseCopies(context).list() : []).find(
    ({ value, missingSince }) =>
      !missingSince && caseMetadata.readText(value.metadata)?.about?.attributeId === about?.attributeId,
  );
  return twin
    ? [`${partyText(context, twin.value.creator)} has opened case file ${twin.id} about this accreditation already.`]
    : [];
}

export async function openCase(context: Context, input: NewCase, task: Task): Promise<Review> {
  if (input.about && input.metadata !== undefined) {
    throw new TrustdeskError('INVALID_INPUT', 'Metadata of your own leaves no place to name an accreditation.');
  }
  const identity = await registeredIdentity(context, input.as, 'open a case file', task);
  if (!(await documentReader(context, task).mayCreate(identity.did))) {
    throw new TrustdeskError(
      'CASE_NOT_ALLOWED',
      `${identity.name} may not open case files on ${context.network.name}.`,
    );
  }
  const about = input.about && (await subjectOf(context, input.about, task));
  // Not by its name: that may be known to this workspace alone.
  const entry = { ...input, title: input.title ?? (about && `Accreditation of ${about.did}`) };
  const documentMetadata = metadataOf(entry, (title) => caseMetadata.text({ title, text: input.text, about }));
  const id = await unusedId(context, input.id, task);
  const decisions = about && input.decisions ? await readDecisions(context, about, task) : [];
  const creator = { identity, id, account: await requireAccount(identity) };
  const opening = { caseId: id, metadata: documentMetadata, creator: identity.did, time: ownTime(input) };
  return propose(context, {
    title: 'Open a case file',
    summary: `${identity.name} opens a public case file${about ? ` about an accreditation of ${partyText(context, about.did)}` : ''}, and decides who else may write to it.`,
    steps: [
      writeStep(identity, { kind: 'openCase', ...opening }),
      ...decisions.map((decision) => decisionStep(creator, decision)),
    ],
    changes: [
      ...entryChanges(entry),
      ...(about ? [{ subject: 'Attribute', after: about.attributeId }] : []),
      ...decisions.map((decision) => decisionChange(context, decision)),
    ],
    warnings: [
      PUBLIC_FOR_GOOD,
      ...twinWarnings(context, about),
      ...(input.id ? ['If a removed document had this id, those who could write to it can write to this one.'] : []),
    ],
    result: { id },
  });
}
