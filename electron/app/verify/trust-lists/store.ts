import { existsSync } from 'node:fs';
import path from 'node:path';
import { service, type Context } from '@app/workspace/context';
import { migrate, openDatabase } from '@store/database';
import { TrustedListStore, trustedListTables, type ListRecord, type SignerPin } from '@store/trusted-lists';

/** The lists belong to no EBSI network, so all networks share them. */
const fileOf = ({ home }: Context): string => path.join(home, 'trusted-lists.db');

export const listStore = service((context) => {
  const database = openDatabase(fileOf(context));
  context.onClose(() => void database.close());
  return new TrustedListStore(migrate(database, trustedListTables));
});

/** Reading makes no file, so that it works in a folder that cannot be written. */
export const hasListStore = (context: Context): boolean => existsSync(fileOf(context));

export const storedLists = (context: Context): ListRecord[] => (hasListStore(context) ? listStore(context).all() : []);

/** Whom a list of lists names as the signers of one territory's list. */
export function signersNamedBy(parent: ListRecord | undefined, territory: string): SignerPin[] {
  return (parent?.pointers ?? []).flatMap((pointer) => (pointer.territory === territory ? pointer.signers : []));
}

export const parentOf = (list: ListRecord, lists: ListRecord[]): ListRecord | undefined =>
  lists.find(({ name }) => name === list.parent);

export const isAmong = (pins: SignerPin[], signer: SignerPin | undefined): boolean =>
  pins.some(({ fingerprint }) => fingerprint === signer?.fingerprint);

/** Who may sign the next issue of a stored list. */
export function signersOf(list: ListRecord, lists: ListRecord[]): SignerPin[] {
  return list.parent === undefined ? list.pins : signersNamedBy(parentOf(list, lists), list.header.territory);
}

/** Its list of lists has since dropped its signer. */
export const isDisowned = (list: ListRecord, lists: ListRecord[]): boolean =>
  list.parent !== undefined && !isAmong(signersOf(list, lists), list.signer);

/** A national list is no fresher than the list of lists that names its signer. Undefined if either is closed. */
export function freshUntil(list: ListRecord, lists: ListRecord[]): number | undefined {
  const dates = [list, parentOf(list, lists) ?? list].map(({ header }) => header.nextUpdate);
  return dates.every((date) => date !== undefined) ? Math.min(...dates) : undefined;
}

export const listNamed = (lists: ListRecord[], name: string): ListRecord | undefined =>
  lists.find((list) => list.name.toLowerCase() === name.toLowerCase());
