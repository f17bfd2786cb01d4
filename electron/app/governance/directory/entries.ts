import { randomUUID } from 'node:crypto';
import { annotations } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import { headingKey } from '@app/workspace/files/read-table';
import { directory } from '@app/workspace/stores/directory';
import type { DirectoryEntry } from '@shared/directory';

/** What is left out stays as it is, and an empty text removes. */
export type EntryChange = Partial<Omit<DirectoryEntry, 'formerNames'>>;

/** The row that awaited this organisation's DID: by an identifier, or else by its name. */
function awaitingEntry(context: Context, { name, identifiers = [] }: EntryChange): DirectoryEntry | undefined {
  const awaiting = (text: string) =>
    directory(context)
      .like(text)
      .filter(({ did }) => !did);
  const byNumber = identifiers.flatMap((number) =>
    awaiting(number).filter((entry) => entry.identifiers.includes(number)),
  );
  const isSame = (entry: DirectoryEntry): boolean =>
    entry.name?.toLowerCase() === name?.toLowerCase() && (entry.identifiers.length === 0 || identifiers.length === 0);
  return byNumber[0] ?? (name ? awaiting(name).find(isSame) : undefined);
}

/** The entry as it is, and as a change would leave it. */
function changedEntry(context: Context, change: EntryChange): { before?: DirectoryEntry; after: DirectoryEntry } {
  const id = change.id ?? change.did;
  const before = (id ? directory(context).find(id) : undefined) ?? awaitingEntry(context, change);
  const text = (field: 'name' | 'contact' | 'email' | 'phone' | 'note') =>
    (change[field] ?? before?.[field])?.trim() || undefined;
  const did = change.did ?? before?.did;
  const name = text('name');
  const formerNames = [...(before?.formerNames ?? [])];
  if (before?.name && name && before.name !== name)
    formerNames.push({ name: before.name, until: context.now().toISOString() });
  const headings = new Map(Object.keys(before?.columns ?? {}).map((heading) => [headingKey(heading), heading]));
  const given = Object.entries(change.columns ?? {}).map(
    ([heading, value]) => [headings.get(headingKey(heading)) ?? heading, value] as const,
  );
  const columns = [...new Map([...Object.entries(before?.columns ?? {}), ...given])].filter(
    ([, value]) => value !== '',
  );
  const after = {
    id: did ?? before?.id ?? randomUUID(),
    did,
    name,
    identifiers: change.identifiers ?? before?.identifiers ?? [],
    contact: text('contact'),
    email: text('email'),
    phone: text('phone'),
    note: text('note'),
    columns: Object.fromEntries(columns),
    formerNames,
  };
  return { before, after };
}

export function changeEntry(context: Context, change: EntryChange): DirectoryEntry {
  const store = directory(context);
  return store.atomically(() => {
    const { before, after } = changedEntry(context, change);
    if (before && before.id !== after.id) store.remove(before.id);
    if (after.did && after.note) annotations(context).set(after.did, { note: after.note });
    store.put(after.did ? { ...after, note: undefined } : after);
    return after;
  });
}

/** With what this workspace is to call the organisation from now on. */
export type RowEntry = EntryChange & { localName?: string };

export function isNews(context: Context, entry: RowEntry): boolean {
  const { before, after } = changedEntry(context, entry);
  const note = after.did ? annotations(context).find(after.did)?.note || undefined : before?.note;
  const facts = (of?: Partial<DirectoryEntry>): string =>
    JSON.stringify([of?.name, of?.identifiers ?? [], of?.contact, of?.email, of?.phone, of?.columns ?? {}]);
  const isMoved = before !== undefined && before.id !== after.id;
  return entry.localName !== undefined || isMoved || facts(before) !== facts(after) || (after.note ?? note) !== note;
}

export function keepEntry(context: Context, { localName, ...change }: RowEntry): DirectoryEntry {
  const { did } = change;
  const was = did && annotations(context).find(did)?.name;
  // A name from before there was an entry is a former name too.
  if (did && was && localName && !directory(context).find(did)) changeEntry(context, { did, name: was });
  const entry = changeEntry(context, change);
  if (did && (localName || change.note === '')) annotations(context).set(did, { name: localName, note: change.note });
  return entry;
}
