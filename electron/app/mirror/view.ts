import path from 'node:path';
import type { Context } from '@app/workspace/context';
import type { SnapshotInfo, View } from '@shared/registry';
import { plural } from '@shared/text';
import { iso } from '@shared/time';
import { AttributeTree } from '@store/mirror/attribute-tree';
import type { Mirror } from '@store/mirror/mirror';
import { LATEST } from '@store/mirror/records';
import { stateAt } from '@store/mirror/state-at';
import type { TrustNetwork } from '@trust/evidence';
import { heldSnapshot } from './held-snapshots';
import { mirrorOf } from './mirror-database';
import { recorder } from './recorder';
import { trustNetworkOf } from './trust-network';

export interface OpenView {
  context: Context;
  mirror: Mirror;
  network: TrustNetwork;
  snapshot?: SnapshotInfo;
  /** Where what is computed from this mirror may be kept. */
  folder: string;
  /** Which records are looked at. */
  moment: number;
  /** The time against which dates are judged. */
  now: number;
  /** Says so when the moment asked for was not captured. */
  historyNote?: string;
  tree: AttributeTree;
}

function momentFor(mirror: Mirror, at: number | undefined, today: number): Pick<OpenView, 'moment' | 'historyNote'> {
  if (at === undefined || at >= today) return { moment: LATEST };
  const from = mirror.syncs.firstFinished()?.finishedAt;
  if (from !== undefined && from <= at) return { moment: at };
  const cursor = from === undefined ? undefined : mirror.ledger.cursor();
  if (cursor) {
    const undated = mirror.records.countStandIns();
    const historyNote = `No log of the ledger dates ${plural(undated, 'attribute')}. What the first sync found stands in.`;
    return { moment: at, ...(undated > 0 && { historyNote }) };
  }
  const standIn = from === undefined ? 'What is held now' : `The first sync, of ${iso(from)},`;
  return {
    moment: from ?? LATEST,
    historyNote: `History was not captured at that time. ${standIn} stands in for it, with its dates judged at that time.`,
  };
}

/** The mirror or an open snapshot, as it stood at one moment. It opens no socket. */
export function openView(context: Context, { at, snapshot, known }: View & { known?: number }): OpenView {
  recorder(context).flush();
  const held = snapshot === undefined ? undefined : heldSnapshot(context, snapshot);
  const mirror = held?.mirror ?? mirrorOf(context);
  const today = context.now().getTime();
  const asked = at === undefined ? undefined : Date.parse(at);
  const past = momentFor(mirror, asked, today);
  return {
    context,
    mirror,
    network: held?.network ?? trustNetworkOf(context),
    snapshot: held?.info,
    folder: held?.folder ?? path.join(context.home, 'cache', 'mirrors', context.network.id),
    ...past,
    now: asked ?? today,
    tree: new AttributeTree(mirror, past.moment, asked ?? today, known),
  };
}

/** What limits any conclusion that is drawn from a view. */
export function caveatsOf({ mirror, moment, historyNote }: OpenView): string[] {
  const straddling = moment === LATEST ? [] : mirror.changes.straddling(moment);
  const undated = straddling.filter((version) => stateAt(mirror, version, moment)?.certainty === 'unknown');
  return [
    historyNote,
    !mirror.syncs.firstFinished() && 'No sync has finished, so only what happened to be read is held.',
    moment === LATEST &&
      mirror.syncs.firstFinished() &&
      mirror.syncs.unfinished() &&
      'The last sync did not finish, so some records are older than others.',
    undated.length > 0 &&
      `${plural(undated.length, 'attribute')} changed between the syncs before and after that time. No log of the ledger says when, so how they stood is unknown.`,
  ].filter((caveat) => typeof caveat === 'string');
}
