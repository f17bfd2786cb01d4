import { ownAddresses } from '@app/mirror/copies/accounts';
import { copyAlgorithms } from '@app/mirror/copies/copy-timestamp';
import { refreshed } from '@app/mirror/copies/refresh';
import { named } from '@app/mirror/names/named';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import type { FindAnchors } from '@app/workspace/hooks';
import { mapFew } from '@app/workspace/map-few';
import { findIdentity } from '@app/workspace/stores/identities';
import { ownOrganisations, readSlots, rereadSlots } from './journal-slots';

export const journalAnchors: FindAnchors = async (context, { exported, anchoredBy, offline }, task) => {
  const asked = anchoredBy.map((party) => partyByNameOrDid(context, party).did);
  const dids = [...new Set([...asked, ...(exported ? [] : ownOrganisations(context))])];
  if (dids.length === 0) return { anchors: [] };
  const own = ownAddresses(context);
  const { problem } = await refreshed(offline, async () => {
    // A slot would look free on an API whose node has failed, and this read would not succeed there.
    await copyAlgorithms(context, task);
    await mapFew(dids, (did) => rereadSlots(context, did, task, own));
  });
  const found = await mapFew(dids, (did) => readSlots(context, did, undefined, own));
  const anchors = found
    .flatMap((slots) => slots.anchors)
    .map(({ by, first, ...anchor }) => ({
      ...anchor,
      by: named(context, by).name ?? by,
      // Keys that were brought here may have served another workspace, with a journal of its own.
      ...(findIdentity(context, by)?.origin === 'imported' && !asked.includes(by) && { onlyIfFirst: first }),
    }));
  const anchorers = new Set(found.flatMap((slots) => slots.anchors.map(({ by }) => by)));
  const withoutAnchor = asked.filter((did) => !anchorers.has(did)).map((did) => named(context, did).name ?? did);
  return { anchors, problem, withoutAnchor };
};
