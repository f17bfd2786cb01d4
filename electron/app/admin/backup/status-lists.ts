import { explainError } from '@app/workspace/explain-error';
import { inWorkspace, networkIdsIn } from '@app/workspace/stores/each-workspace';
import { plural } from '@shared/text';
import { credentialTables } from '@store/credential-tables';
import { migrate } from '@store/database';
import { StatusListStore } from '@store/status-lists';

const CARRIED_OVER = 'Found in the workspace that the backup replaced';
const SINCE_THE_BACKUP =
  'What was issued since is not in the register, and is revoked by its file. What was revoked since is taken from the published lists.';

const inLists = <Result>(home: string, networkId: string, work: (lists: StatusListStore) => Result): Result =>
  inWorkspace(home, networkId, (_identities, database) =>
    work(new StatusListStore(migrate(database, credentialTables))),
  );

/** A damaged workspace holds nothing that could be lost: it is what a restore is for. */
export function unlessDamaged<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (explainError(error).code === 'DATABASE_CORRUPT') return [];
    throw error;
  }
}

function listsIn(home: string, networkId: string) {
  if (!networkIdsIn(home).includes(networkId)) return [];
  const whole = (lists: StatusListStore) =>
    lists.list().map((list) => ({ ...list, contents: lists.contents(list.id), signed: lists.signed(list.id) }));
  return unlessDamaged(() => inLists(home, networkId, whole));
}

/** The workspace in `home` may know of later revocations than the backup in `staging`. Gives notes for the user. */
export function carryOverStatusLists(home: string, staging: string, at: string): string[] {
  let [used, changed] = [false, 0];
  for (const networkId of networkIdsIn(staging)) {
    const present = listsIn(home, networkId);
    inLists(staging, networkId, (lists) => {
      lists.markRestored();
      for (const { id, revision, signedRevision, signedAt, used: count } of lists.list()) {
        used ||= count > 0;
        const later = present.find((list) => list.id === id);
        if (!later) continue;
        const isNewer = (later.signedAt ?? '') > (signedAt ?? '');
        lists.adopt(id, later.contents, isNewer, at, CARRIED_OVER);
        if (lists.find(id)?.revision === revision) continue;
        changed++;
        // A gateway on this workspace serves what was last signed, and must not go back either.
        if (isNewer && later.signed && later.keyId)
          lists.saveSigned(id, { ...later.signed, revision: signedRevision }, later.keyId);
      }
    });
  }
  const notes: string[] = [];
  const keep = plural(changed, 'status list keeps', 'status lists keep');
  if (changed > 0) notes.push(`${keep} what was revoked since. Publish with \`trustdesk status-list sign\`.`);
  if (used) notes.push(SINCE_THE_BACKUP);
  return notes;
}
