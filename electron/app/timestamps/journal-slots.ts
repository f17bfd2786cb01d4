import { ownAddresses } from '@app/mirror/copies/accounts';
import { copyTimestamp, dataOf, timestampCopies } from '@app/mirror/copies/copy-timestamp';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { listIdentities } from '@app/workspace/stores/identities';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import { TrustdeskError } from '@shared/errors/index';
import { sha256 } from '@trust/sha256';

const MOST_TAKEN_BY_STRANGERS = 500;

export interface SlotAnchor {
  sequence: number;
  hash: string;
  /** The hash of the journal's first entry, which tells one journal from another. */
  first: string;
  at: string;
  by: string;
}

/**
 * Whoever can rewrite a journal can also delete any local note of its anchors, and a record can be disowned. So a DID's
 * anchors are plain timestamps of hashes that follow from the DID alone: they can be found, and never removed.
 */
export function slotHash(did: string, slot: number): string {
  return `0x${sha256(`trustdesk-journal-anchor/1/${did}/${slot}`)}`;
}

/** A DID's anchors, and its first free slot. With a task, the network is asked for what the mirror lacks. */
export async function readSlots(context: Context, did: string, task?: Task, own = ownAddresses(context)) {
  const anchors: SlotAnchor[] = [];
  for (let slot = 0; slot - anchors.length <= MOST_TAKEN_BY_STRANGERS; slot++) {
    const id = timestampIdOf(slotHash(did, slot));
    const held = timestampCopies(context).get(id);
    // The DID Registry may have failed to confirm the signer last time.
    const isSettled = held && (held.value.did !== undefined || dataOf(held.value)?.by !== did);
    const copy = task && !isSettled ? await copyTimestamp(context, id, task) : held;
    if (!copy) return { anchors, free: slot };
    // Anyone can take a slot. Only what the DID's own key put there counts.
    const { did: signer = own.get(copy.value.by), at } = copy.value;
    const head = signer === did ? dataOf(copy.value)?.head : undefined;
    if (head) anchors.push({ ...head, at, by: did });
  }
  throw new TrustdeskError(
    'REPLY_UNUSABLE',
    `Others have taken over ${MOST_TAKEN_BY_STRANGERS} anchor slots of ${did}.`,
    { remedy: 'Anchor as another identity.' },
  );
}

/** Whoever can rewrite the journal can forge the mirror too, so a check reads the mirrored slots again. */
export async function rereadSlots(context: Context, did: string, task: Task, own: Map<string, string>): Promise<void> {
  const ids: string[] = [];
  const next = (): string => timestampIdOf(slotHash(did, ids.length));
  while (timestampCopies(context).get(next())) ids.push(next());
  await mapFew(ids, (id) => copyTimestamp(context, id, task));
  await readSlots(context, did, task, own);
}

export const ownOrganisations = (context: Context): string[] =>
  listIdentities(context).flatMap(({ method, did }) => (method === 'ebsi' ? did : []));
