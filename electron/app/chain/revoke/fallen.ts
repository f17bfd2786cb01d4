import type { Affected } from '@shared/chain';
import { typesOf } from '@shared/chain-words';
import { childrenOf, otherAttributesOf, type IndexedAttribute } from '@store/dependants';
import type { Mirror } from '@store/mirror/mirror';
import { breathing } from '../../registry/breathing';
import type { Holding } from '../holdings';
import type { Judge } from '../judge';
import { roleOf } from '../registry-calls';
import type { Standing } from './standing';

const PARENTS_AT_ONCE = 20;
const HOLDERS_AT_ONCE = 1000;

/** One accreditation that is revoked, or stands below one that is. `stillSound`: it cites another parent too. */
export type Fallen = Omit<Affected, 'name' | 'through'> & { through?: string; stillSound?: boolean };

/** The judge sees the registry as it will be after the revocation. */
export interface Aftermath {
  mirror: Mirror;
  judge: Judge;
  signal: AbortSignal;
  recordsParents: boolean;
}

const typesIn = ({ types }: IndexedAttribute): string[] => JSON.parse(types) as string[];

function* batches<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

async function isSound({ judge }: Aftermath, { did, attributeId }: IndexedAttribute): Promise<boolean> {
  return (await judge.attribute(did, attributeId)).verdict === 'valid';
}

/** For a registry that does not say under which attribute an invitation was made, only by whom. */
async function canStillAccredit(after: Aftermath, did: string): Promise<boolean> {
  for (const held of otherAttributesOf(after.mirror, [did], [])) {
    if (held.role !== 'TI' && (await isSound(after, held))) return true;
  }
  return false;
}

function orphanOf(child: IndexedAttribute, revocable: boolean): Fallen {
  const { did, attributeId, filing } = child;
  const role = roleOf(child.role ?? undefined);
  return {
    did,
    attributeId,
    role,
    types: typesIn(child),
    invited: filing === 'invited',
    outcome: 'loses',
    orphan: true,
    revocable,
  };
}

async function collectBelow(after: Aftermath, { actor, isAdmin }: Standing, targets: readonly Holding[]) {
  // Everything below inherits its `rootTao` from above.
  const mayRevokeAll = isAdmin || targets.every(({ rootTao }) => rootTao === actor.did);
  const fallen = new Map<string, Fallen>();
  for (const { did, attributeId, role, filed, state } of targets) {
    const facts = { did, attributeId, role, types: typesOf(filed?.scope ?? []), invited: state === 'invited' };
    fallen.set(attributeId, { ...facts, outcome: 'loses', orphan: false, revocable: true });
  }

  for (let level = [...fallen.values()]; level.length > 0;) {
    const accreditors = level.filter(({ role, stillSound }) => role !== 'ti' && !stillSound);
    const parents = accreditors.flatMap(({ did, attributeId }) => [attributeId, did]);
    level = [];
    for await (const batch of breathing(batches(parents, PARENTS_AT_ONCE), after.signal)) {
      for (const child of childrenOf(after.mirror, batch)) {
        const { attributeId, accreditedBy } = child;
        if (fallen.has(attributeId)) continue;
        if (child.filing !== 'filed' && !after.recordsParents && (await canStillAccredit(after, accreditedBy)))
          continue;
        const entry = orphanOf(child, mayRevokeAll || accreditedBy === actor.did);
        if (child.hasOtherParents && (await isSound(after, child))) {
          Object.assign(entry, { outcome: 'keeps', orphan: false, stillSound: true, through: accreditedBy });
        }
        fallen.set(attributeId, entry);
        level.push(entry);
      }
    }
  }
  return fallen;
}

async function markOtherPath(after: Aftermath, entry: Fallen, others: readonly IndexedAttribute[]): Promise<void> {
  const missing = new Set(entry.types);
  for (const other of others) {
    const helps = entry.types.length === 0 || typesIn(other).some((type) => missing.has(type));
    if (roleOf(other.role ?? undefined) !== entry.role || !helps || !(await isSound(after, other))) continue;
    for (const type of typesIn(other)) missing.delete(type);
    if (missing.size === 0) return void Object.assign(entry, { outcome: 'keeps', through: other.accreditedBy });
  }
}

/** The targets and all that stands on them, by attribute, each parent before its children. */
export async function findFallen(
  after: Aftermath,
  standing: Standing,
  targets: readonly Holding[],
): Promise<Map<string, Fallen>> {
  const fallen = await collectBelow(after, standing, targets);
  const lost = [...fallen.values()].filter(({ outcome }) => outcome === 'loses');
  for await (const batch of breathing(batches(lost, HOLDERS_AT_ONCE), after.signal)) {
    const dids = [...new Set(batch.map(({ did }) => did))];
    const others = new Map<string, IndexedAttribute[]>();
    for (const other of otherAttributesOf(
      after.mirror,
      dids,
      batch.map(({ attributeId }) => attributeId),
    )) {
      const isLostToo = fallen.has(other.attributeId) && !fallen.get(other.attributeId)?.stillSound;
      if (!isLostToo) others.set(other.did, [...(others.get(other.did) ?? []), other]);
    }
    for (const entry of batch.filter(({ did }) => others.has(did)))
      await markOtherPath(after, entry, others.get(entry.did) ?? []);
  }
  return fallen;
}
