import { resolveParty } from '@app/signing/identities/resolve-party';
import type { Context, Handlers, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { JournalEntry } from '@shared/api/jobs';
import { RECORDS_EXTENSION, type Merged, type officeApi } from '@shared/api/office';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { jwkOfDidKey } from '@trust/did/key';
import { addColleague, colleagueNamer, colleaguesOf, removeColleague } from './colleagues';
import { readRecords, writeRecords } from './records-file';
import { conflictsOf, keepVersion, mergeVersions, officeStore } from './versions';

async function requirePerson(context: Context, as: string, task: Task): Promise<Identity> {
  const person = await requireIdentity(context, as, task);
  if (person.method === 'key' && person.keys[0]?.algorithm === 'ES256') return person;
  const remedy = 'Use a did:key identity with the usual algorithm, ES256.';
  throw new TrustdeskError('KEY_UNSUITABLE', `Records are shared by people, and ${person.name} is none.`, { remedy });
}

export const handlers: Handlers<typeof officeApi> = {
  'office.colleagues': colleaguesOf,
  'office.add': async (context, { person }) => addColleague(context, await resolveParty(context, person)),
  'office.remove': (context, { person }) => removeColleague(context, person),

  async 'office.export'(context, { as }, task) {
    const person = await requirePerson(context, as, task);
    const readers = new Map([[person.did, person.name]]);
    // A member of a team may have a key that only signs.
    for (const { did, name } of colleaguesOf(context))
      if ((await jwkOfDidKey(did)).crv === 'P-256') readers.set(did, name);
    mergeVersions(context, person.did);
    const versions = officeStore(context).all();
    const text = await writeRecords(context, person, [...readers.keys()], versions);
    // One name for each person, so that two never write the same file in a shared folder.
    const name = `records-${person.keys[0]?.fingerprint.replace(/\W/g, '').slice(0, 12)}${RECORDS_EXTENSION}`;
    const file = await fileExchange(context).offer(name, text);
    return { file, text, records: versions.length, to: [...readers.values()] };
  },

  async 'office.merge'(context, { as, files }, task) {
    const person = await requirePerson(context, as, task);
    const merged: Merged[] = [];
    for (const file of files) {
      task.signal.throwIfAborted();
      try {
        const { from, versions } = await readRecords(context, person, file, colleaguesOf(context));
        merged.push({ name: file.name, from, added: mergeVersions(context, person.did, () => versions) });
      } catch (error) {
        if (!hasCode(error, 'RECORDS_INVALID', 'RECORDS_REFUSED', 'SEAL_DAMAGED', 'FILE_UNREADABLE')) throw error;
        merged.push({ name: file.name, error: error.toJSON() });
      }
    }
    return merged;
  },

  'office.conflicts': (context) => conflictsOf(context, colleagueNamer(context)),
  'office.keep': async (context, { as, version }, task) =>
    keepVersion(context, (await requirePerson(context, as, task)).did, version),

  'office.journal'(context, query) {
    const nameOf = colleagueNamer(context);
    const { items, total } = officeStore(context).page('journal', query);
    const entries = items.map(({ value, author }) => ({ ...(value as unknown as JournalEntry), by: nameOf(author) }));
    return { items: entries, total };
  },
};
