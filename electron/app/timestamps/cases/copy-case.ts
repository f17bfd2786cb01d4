import { ebsiReader } from '@app/mirror/clients';
import { copyTable } from '@app/mirror/copies/copy-table';
import { readOptions } from '@app/mirror/copies/refresh';
import { named } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { listIdentities } from '@app/workspace/stores/identities';
import { accountOf } from '@ebsi/documents/accounts';
import { DocumentReader, type DocumentReply, type EventReply } from '@ebsi/documents/reader';
import { unusableReply } from '@ebsi/http-errors';
import type { Access } from '@shared/cases';
import { TrustdeskError } from '@shared/errors/index';
import { plural, shortened } from '@shared/text';
import { readDecisions, type RegistryDecision } from './decisions';
import { caseMetadata } from './formats';

const TITLE_LENGTH = 80;
const MOST_CHOICES = 10;

export interface HeldCase extends DocumentReply {
  events: EventReply[];
  accesses: Access[];
  decisions: RegistryDecision[];
  /** The id of a removed document is free for anyone. This is what the mirror held under it before. */
  replaces?: HeldCase;
}

export const caseCopies = copyTable<HeldCase>('trackAndTrace', 'case');

export const documentReader = (context: Context, task: Task): DocumentReader =>
  new DocumentReader(ebsiReader(context), readOptions(task));

export const headline = (text: string): string =>
  shortened(text, TITLE_LENGTH).replace(/\s+/g, ' ').trim() || 'Untitled';

export const titleOf = ({ metadata }: DocumentReply): string =>
  caseMetadata.readText(metadata)?.title ?? headline(metadata);

const openingOf = ({ creator, metadata, time }: DocumentReply): string => JSON.stringify([creator, metadata, time]);

/** Undefined if the network has no such document. Events never change, so each is read once. */
export async function copyCase(context: Context, id: string, task: Task): Promise<HeldCase | undefined> {
  const reader = documentReader(context, task);
  const document = await reader.document(id);
  if (!document) {
    // The API says "not found" also when its node fails, and then its list fails too.
    await reader.documentsPage(1);
    return void caseCopies(context).markMissing(id, context.now());
  }
  const earlier = caseCopies(context).get(id)?.value;
  const same = earlier && openingOf(earlier) === openingOf(document) ? earlier : undefined;
  const about = caseMetadata.readText(document.metadata)?.about;
  const [eventIds, accesses, decisions] = await Promise.all([
    reader.eventIds(id),
    reader.accesses(id),
    about ? readDecisions(context, about, task) : [],
  ]);
  const known = new Map(same?.events.map((event) => [event.id, event]));
  // A node that lags must not take events out of the mirror.
  const ids = [...new Set([...known.keys(), ...(eventIds ?? [])])];
  const events = await mapFew(ids, async (eventId) => known.get(eventId) ?? reader.event(id, eventId));
  if (!eventIds || !accesses || !events.every((event) => event !== undefined)) throw unusableReply('Track and Trace');
  const held = { ...document, events, accesses, decisions, replaces: same ? same.replaces : earlier };
  caseCopies(context).put(id, held, context.now(), { dated: document.time.at, words: titleOf(document) });
  return held;
}

/** Those that an identity of this workspace has access to, and those that were looked at. */
export async function ownCaseIds(context: Context, task: Task): Promise<string[]> {
  const reader = documentReader(context, task);
  const accessible = await mapFew(listIdentities(context), async ({ did }) => {
    const account = await accountOf(did);
    return account ? reader.documentIdsOf(account.did) : [];
  });
  return [...new Set([...accessible.flat(), ...caseCopies(context).ids({ followed: true })])];
}

/** A whole id; or the start of one, or a title, that fits just one mirrored case file. */
export function caseIdIn(context: Context, text: string): string {
  const digits = /^(?:0x)?([\da-f]{8,64})$/i.exec(text)?.[1]?.toLowerCase();
  if (digits?.length === 64) return `0x${digits}`;
  const copyTable = caseCopies(context);
  const titled = copyTable.list({ words: [text] }).filter(({ value }) => titleOf(value) === text);
  const live = titled.filter(({ missingSince }) => !missingSince);
  const ids = new Set([
    ...(digits ? copyTable.ids({ startingWith: `0x${digits}` }) : []),
    ...(live.length > 0 ? live : titled).map((copy) => copy.id),
  ]);
  const [id, another] = ids;
  if (!id) throw new TrustdeskError('CASE_UNKNOWN', 'No mirrored case file has that title, or an id that starts so.');
  if (!another) return id;
  // A creator chooses the id, so the digits that a list shows may not tell them apart either.
  const choices = [...ids].slice(0, MOST_CHOICES).map((choice) => {
    const creator = copyTable.get(choice)?.value.creator ?? '';
    return `${choice}, opened by ${named(context, creator).name ?? creator}`;
  });
  throw new TrustdeskError('CASE_UNKNOWN', `${plural(ids.size, 'case file')} fit that.`, {
    remedy: `Give the whole id, such as ${choices.join('; ')}.`,
  });
}

export const unknownCase = ({ network }: Context, id: string): TrustdeskError =>
  new TrustdeskError('CASE_UNKNOWN', `There is no case file ${id} on ${network.name}.`);
