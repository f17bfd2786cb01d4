import type { Context } from '@app/workspace/context';
import { AttributeTree } from '@store/mirror/attribute-tree';
import type { Mirror } from '@store/mirror/mirror';
import { LATEST } from '@store/mirror/records';
import { found, unavailable, type Answer, type Evidence } from '@trust/evidence';
import { heldSnapshot } from '../held-snapshots';
import { formerKeysIn } from '../held/former-keys';
import { HeldEvidence, type HeldOptions } from '../held/held-evidence';
import { explainMirrorError, mirrorOf } from '../mirror-database';
import { doubtOf } from '../names/signed-names';
import { ownWriteCounter } from '../own-writes';
import { trustNetworkOf } from '../trust-network';
import { LiveEvidence } from './live-evidence';
import { reuseAnswers } from './reuse-answers';

export interface EvidenceOptions {
  /** Answer from the mirror alone, and open no socket. */
  offline?: boolean;
  /** The `id` that `openSnapshot` gave. The evidence is then of the network that the snapshot names. */
  snapshot?: string;
  /** For how long an answer is given again. Our own writes, from any process, end that at once. */
  reuseMs?: number;
  /** The moment that will be judged, if it is not now. Keys, schemas and policies are then as the ledger had them. */
  at?: Date;
  /** For a listing, which changes nothing: the network's answers do not land in the mirror. */
  leavesMirror?: boolean;
}

async function openSource(context: Context, { offline, snapshot, at, reuseMs, leavesMirror }: EvidenceOptions) {
  if (snapshot !== undefined) {
    const { mirror, network } = heldSnapshot(context, snapshot);
    return new HeldEvidence(() => mirror, { source: 'snapshot', network, at });
  }
  const network = trustNetworkOf(context);
  if (!offline) return new LiveEvidence(context, network, { at, reuseMs, leavesMirror });
  mirrorOf(context);
  return new HeldEvidence(() => mirrorOf(context), { source: 'mirror', network, at });
}

/** For what only words a report. Online too it comes from the mirror, as the registries cannot be asked. */
async function fromRecords<Value>(
  context: Context,
  { snapshot }: EvidenceOptions,
  ask: (mirror: Mirror, source: HeldOptions['source']) => Answer<Value>,
): Promise<Answer<Value>> {
  try {
    return snapshot === undefined
      ? ask(mirrorOf(context), 'mirror')
      : ask(heldSnapshot(context, snapshot).mirror, 'snapshot');
  } catch (error) {
    return unavailable(explainMirrorError(error).message);
  }
}

/** The network (whose answers land in the mirror), the mirror alone, or a snapshot, behind one interface. */
export async function openEvidence(context: Context, options: EvidenceOptions = {}): Promise<Evidence> {
  const source = await openSource(context, options);
  const now = (): number => context.now().getTime();
  const freshness =
    options.snapshot === undefined
      ? { maxAgeMs: options.reuseMs ?? 0, generation: ownWriteCounter(context) }
      : { maxAgeMs: Infinity, generation: () => 0 };
  const nameDoubt = (did: string, name: string) =>
    fromRecords(context, options, (mirror, from) => {
      const doubt = doubtOf(new AttributeTree(mirror, LATEST, now()), did, name);
      return found({ doubt }, { source: from, obtainedAt: context.now().toISOString() });
    });
  return {
    ...reuseAnswers(Object.assign(source, { nameDoubt }), { ...freshness, now }),
    formerKeys: (did) => fromRecords(context, options, (mirror, from) => formerKeysIn(mirror, did, from)),
  };
}
