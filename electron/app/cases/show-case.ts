import type { EventReply } from '@ebsi/documents/reader';
import type { PartyInput } from '@shared/api/identities';
import type { CaseEvent, CaseFile, CaseSummary } from '@shared/cases';
import type { Reach } from '@shared/copies';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Copy } from '@store/ledger-copies';
import type { Context } from '../context';
import { copyEach, notMirrored, refreshed } from '../copies/refresh';
import { resolveParty } from '../identities/resolve-party';
import { caseIdIn, caseShelf, copyCase, documentReader, headline, ownCaseIds } from './copy-case';
import { titleOf, unknownCase, type HeldCase } from './copy-case';
import { decisionEvent } from './decisions';
import { caseMetadata, eventMetadata } from './formats';
import { requireAccount } from './participant';

function summaryOf({ id, value, ...seen }: Copy<HeldCase>): CaseSummary {
  const { creator, time: opened, events, metadata } = value;
  const about = caseMetadata.readText(metadata)?.about;
  return { id, title: titleOf(value), creator, opened, about, eventCount: events.length, ...seen };
}

function describeEvent({ decisions }: HeldCase, event: EventReply): CaseEvent {
  const { reference, metadata } = event;
  const own = eventMetadata.readText(metadata);
  if (!own) return { ...event, title: headline(reference), text: metadata || undefined };
  const isTrue = () =>
    decisions.map(decisionEvent).some((real) => real.reference === reference && real.metadata === metadata);
  const decision = own.decision && (isTrue() ? 'confirmed' : 'unconfirmed');
  return { ...event, title: own.title, text: own.text, fileHash: own.sha256, decision };
}

export const isRecorded = ({ events }: Pick<HeldCase, 'events'>, reference: string): boolean =>
  events.some((event) => event.reference === reference);

export async function listCases(context: Context, { offline, of }: { offline: boolean; of?: PartyInput }, task: Task) {
  const did = of && (await requireAccount(await resolveParty(context, of))).did;
  const reach = await refreshed(offline, async () => {
    const reader = documentReader(context, task);
    await reader.documentsPage(1);
    // One that the mirror lists for the party may have been revoked since.
    const ids = did
      ? [...(await reader.documentIdsOf(did)), ...accessibleTo(context, did).map(({ id }) => id)]
      : await ownCaseIds(context, task);
    const gap = await copyEach('case file', ids, task, async (id) => {
      await copyCase(context, id, task);
      if (!did) caseShelf(context).follow(id);
    });
    if (gap) throw new TrustdeskError('REPLY_UNUSABLE', gap);
  });
  return { ...reach, items: (did ? accessibleTo(context, did) : caseShelf(context).list()).map(summaryOf) };
}

const accessibleTo = (context: Context, did: string): Copy<HeldCase>[] =>
  caseShelf(context)
    .list()
    .filter(({ value }) => value.accesses.some((access) => access.did === did));

export async function showCase(
  context: Context,
  input: { id: string; offline: boolean },
  task: Task,
): Promise<Reach & CaseFile> {
  const id = caseIdIn(context, input.id);
  const reach = await refreshed(input.offline, () => copyCase(context, id, task));
  const copy = caseShelf(context).get(id);
  if (!copy) throw reach.source === 'network' ? unknownCase(context, id) : notMirrored('that case file', reach);
  caseShelf(context).follow(id);
  const held = copy.value;
  const { metadata, accesses, replaces } = held;
  return {
    ...reach,
    ...summaryOf(copy),
    description: caseMetadata.readText(metadata)?.text,
    metadata,
    events: held.events.map((event) => describeEvent(held, event)),
    accesses,
    decisions: held.decisions.map((made) => ({ ...made, recorded: isRecorded(held, decisionEvent(made).reference) })),
    replaces: replaces && { creator: replaces.creator, title: titleOf(replaces) },
  };
}
