import { mirrorOf } from '@app/mirror/mirror-database';
import { annotations, namer, presentTree } from '@app/mirror/names/naming';
import { signedNamesOf } from '@app/mirror/names/signed-names';
import type { Context } from '@app/workspace/context';
import { csvFile } from '@app/workspace/files/write-csv';
import { directory } from '@app/workspace/stores/directory';
import { invitationStore } from '@app/workspace/stores/invitations';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { contactText, type DirectoryEntry, type DirectoryRow, type FormerName } from '@shared/directory';
import type { Page } from '@shared/registry';
import { fold } from '@shared/text';
import { untilChanged } from '@store/until-changed';

const emptyEntry = (did: string): DirectoryEntry => ({ id: did, did, identifiers: [], columns: {}, formerNames: [] });

function rowMaker(context: Context): (entry: DirectoryEntry) => DirectoryRow {
  const tree = presentTree(context);
  const named = namer({ context, tree });
  return (entry) => {
    if (!entry.did) return entry;
    const known = named(entry.did);
    const signed = signedNamesOf(tree, entry.did);
    const formerNames = new Map<string, FormerName>();
    for (const [index, { legalName }] of signed.entries()) {
      const next = signed[index + 1];
      if (legalName && next?.issuedAt && next.legalName !== legalName)
        formerNames.set(legalName, { name: legalName, until: next.issuedAt });
    }
    for (const was of entry.formerNames) formerNames.set(was.name, was);
    const isOwnBetter = entry.name && known.nameSource !== 'local' && entry.name !== known.name;
    return {
      ...entry,
      ...known,
      ...(isOwnBetter && { name: entry.name, nameSource: 'local' as const }),
      identifiers: entry.identifiers.length > 0 ? entry.identifiers : (known.identifiers ?? []),
      formerNames: [...formerNames.values()],
      note: annotations(context).find(entry.did)?.note || undefined,
    };
  };
}

export function directoryRow(context: Context, id: string): DirectoryRow {
  return rowMaker(context)(directory(context).find(id) ?? emptyEntry(id));
}

function textOfRow(row: DirectoryRow): string {
  const { did = 'awaits its DID', name, legalName, identifiers, note, columns, formerNames } = row;
  const former = formerNames.map((was) => was.name);
  return fold(
    [did, name, legalName, ...identifiers, contactText(row), note, ...Object.values(columns), ...former].join(' '),
  );
}

/** Every organisation that this workspace has invited, named or listed, by name. */
function sortedEntries(context: Context): { entry: DirectoryEntry; text?: string }[] {
  const listed = directory(context).list();
  const entries = new Map(listed.map((entry) => [entry.id, entry]));
  const noted = annotations(context)
    .list()
    .filter(({ name, note }) => name || note);
  for (const { did } of [...noted, ...invitationStore(context).names()])
    if (!entries.has(did)) entries.set(did, emptyEntry(did));
  const localNames = new Map(noted.map(({ did, name }) => [did, name]));
  const rowOf = rowMaker(context);
  const { compare } = new Intl.Collator('en');
  return [...entries.values()]
    .map((entry) => ({ entry, name: localNames.get(entry.id) || entry.name || rowOf(entry).name || entry.id }))
    .sort((a, b) => compare(a.name, b.name));
}

/** A row checks the signatures of its names, so only a text has them all made. */
export function directoryPage(context: Context, text: string, offset = 0, limit = Infinity): Page<DirectoryRow> {
  const all = untilChanged([workspaceDatabase(context), mirrorOf(context).database], 'directory', () =>
    sortedEntries(context),
  );
  const rowOf = rowMaker(context);
  const words = fold(text).split(/\s+/).filter(Boolean);
  const found = all.filter((one) => words.every((word) => (one.text ??= textOfRow(rowOf(one.entry))).includes(word)));
  return { items: found.slice(offset, offset + limit).map(({ entry }) => rowOf(entry)), total: found.length };
}

export function directoryCsv(rows: readonly DirectoryRow[]): string {
  const own = [...new Set(rows.flatMap(({ columns }) => Object.keys(columns)))];
  return csvFile(
    ['DID', 'Name', 'Legal name', 'Identifier', 'Contact', 'Email', 'Phone', 'Note', 'Former names', ...own],
    rows.map((row) => [
      ...[row.did, row.name, row.legalName, row.identifiers.join(';'), row.contact, row.email, row.phone, row.note],
      row.formerNames.map(({ name, until }) => `${name} (until ${until.slice(0, 10)})`).join('; '),
      ...own.map((heading) => (Object.hasOwn(row.columns, heading) ? row.columns[heading] : '')),
    ]),
  );
}
