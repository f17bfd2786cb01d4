import { copyEach, notMirrored, refreshed } from '@app/mirror/copies/refresh';
import { resolveParty } from '@app/signing/identities/resolve-party';
import type { Context, Task } from '@app/workspace/context';
import type { EventReply } from '@ebsi/documents/reader';
import type { PartyInput } from '@shared/api/identities';
import type { CaseEvent, CaseFile, CaseSummary } from '@shared/cases';
import type { Reach } from '@shared/copies';
import { TrustdeskError } from '@shared/errors/index';
import type { Copy } from '@store/ledger-copies';
import {
  caseCopies,
  caseIdIn,
  copyCase,
  documentReader,
  headline,
  ownCaseIds,
  titleOf,
  unknownCase,
  type HeldCase,
} from './copy-case';
import { recordingOf, refersTo } from './decisions';
import { caseMetadata, eventMetadata } from './formats';
import { requireAccount } from './participant';

function summaryOf({ id, value, ...seen }: Copy<HeldCase>): CaseSummary {
  const { creator, time: opened, events, metadata } = value;
  const about = caseMetadata.readText(metadata)?.about;
  return { id, title: titleOf(value), creator, opened, about, eventCount: events.length, ...seen };
}

/** A heading is one short line, so a text that it does not hold whole is shown below it. */
const beyondHeadline = (text: string): string | undefined =>
  text.trim() && headline(text) !== text ? text : undefined;

function describeEvent({ decisions }: HeldCase, recordings: (EventReply | undefined)[], event: EventReply): CaseEvent {
  const { reference, metadata } = event;
  const own = eventMetadata.readText(metadata);
  const isClaimed = own?.decision !== undefined || decisions.some((made) => refersTo(event, made));
  const decision = isClaimed ? (recordings.includes(event) ? 'confirmed' : 'unconfirmed') : undefined;
  if (own) return { ...event, title: own.title, text: own.text, fileHash: own.sha256, decision };
  const text = [beyondHeadline(reference), metadata].filter(Boolean).join('\n');
  return { ...event, title: headline(reference), text: text || undefined, decision };
}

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
      if (!did) caseCopies(context).follow(id);
    });
    if (gap) throw new TrustdeskError('REPLY_UNUSABLE', gap);
  });
  return { ...reach, items: (did ? accessibleTo(context, did) : caseCopies(context).list()).map(summaryOf) };
}

const accessibleTo = (context: Context, did: string): Copy<HeldCase>[] =>
  caseCopies(context)
    .list()
    .filter(({ value }) => value.accesses.some((access) => access.did === did));

export async function showCase(
  context: Context,
  input: { id: string; offline: boolean },
  task: Task,
): Promise<Reach & CaseFile> {
  const id = caseIdIn(context, input.id);
  const reach = await refreshed(input.offline, () => copyCase(context, id, task));
  const copy = caseCopies(context).get(id);
  if (!copy) throw reach.source === 'network' ? unknownCase(context, id) : notMirrored('that case file', reach);
  caseCopies(context).follow(id);
  const held = copy.value;
  const { metadata, accesses, replaces } = held;
  const own = caseMetadata.readText(metadata);
  const recordings = held.decisions.map((made) => recordingOf(made, held.events));
  return {
    ...reach,
    ...summaryOf(copy),
    description: own ? own.text : beyondHeadline(metadata),
    metadata,
    events: held.events.map((event) => describeEvent(held, recordings, event)),
    accesses,
    decisions: held.decisions.map((made, index) => ({ ...made, recorded: recordings[index] !== undefined })),
    replaces: replaces && { creator: replaces.creator, title: titleOf(replaces) },
  };
}
