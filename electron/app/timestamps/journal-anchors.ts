import type { Task } from '@shared/progress';
import { named } from '../chain/names';
import type { Context } from '../context';
import { mapFew, refreshed } from '../copies/refresh';
import { findIdentity, listIdentities } from '../identities/find-identity';
import { partyByNameOrDid } from '../identities/resolve-party';
import type { AnchorQuery, FindAnchors } from '../jobs/check-journal';
import { copyAlgorithms } from './copy-timestamp';
import { readOwnAnchors, readSlots, type SlotAnchor } from './journal-slots';

async function find(context: Context, { exported, anchoredBy }: AnchorQuery, task?: Task): Promise<SlotAnchor[]> {
  const dids = [...new Set(anchoredBy.map((party) => partyByNameOrDid(context, party).did))];
  const asked = await mapFew(dids, async (did) => (await readSlots(context, did, task)).anchors);
  const own = exported ? [] : await readOwnAnchors(context, task);
  return [...asked.flat(), ...own.filter(({ by }) => !dids.includes(by))];
}

export const journalAnchors: FindAnchors = async (context, query, task) => {
  const hasOwn = !query.exported && listIdentities(context).some(({ method }) => method === 'ebsi');
  if (!hasOwn && query.anchoredBy.length === 0) return { anchors: [] };
  const { problem } = await refreshed(query.offline, async () => {
    // A slot would look free on an API whose node has failed, and this read would not succeed there.
    await copyAlgorithms(context, task);
    await find(context, query, task);
  });
  const asked = query.anchoredBy.map((party) => partyByNameOrDid(context, party).did);
  const anchors = (await find(context, query)).map(({ by, first, ...anchor }) => ({
    ...anchor,
    by: named(context, by).name ?? by,
    // Keys that were brought here may have served another workspace, with a journal of its own.
    ...(findIdentity(context, by)?.origin === 'imported' && !asked.includes(by) && { onlyIfFirst: first }),
  }));
  return { anchors, problem };
};
