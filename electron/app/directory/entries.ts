import { randomUUID } from 'node:crypto';
import type { DirectoryEntry } from '@shared/directory';
import type { Context } from '../context';
import { directory } from './store';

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
export function changedEntry(
  context: Context,
  change: EntryChange,
): { before?: DirectoryEntry; after: DirectoryEntry } {
  const id = change.id ?? change.did;
  const before = (id ? directory(context).find(id) : undefined) ?? awaitingEntry(context, change);
  const text = (field: 'name' | 'contact' | 'email' | 'phone') =>
    (change[field] ?? before?.[field])?.trim() || undefined;
  const did = change.did ?? before?.did;
  const name = text('name');
  const formerNames = [...(before?.formerNames ?? [])];
  if (before?.name && name && before.name !== name)
    formerNames.push({ name: before.name, until: context.now().toISOString() });
  const columns = Object.entries({ ...before?.columns, ...change.columns }).filter(([, value]) => value !== '');
  const after = {
    id: did ?? before?.id ?? randomUUID(),
    did,
    name,
    identifiers: change.identifiers ?? before?.identifiers ?? [],
    contact: text('contact'),
    email: text('email'),
    phone: text('phone'),
    columns: Object.fromEntries(columns),
    formerNames,
  };
  return { before, after };
}

export function changeEntry(context: Context, change: EntryChange): DirectoryEntry {
  const store = directory(context);
  return store.atOnce(() => {
    const { before, after } = changedEntry(context, change);
    if (before && before.id !== after.id) store.remove(before.id);
    store.put(after);
    return after;
  });
}
