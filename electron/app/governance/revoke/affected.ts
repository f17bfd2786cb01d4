import { chunksOf } from '@app/workspace/map-few';
import { yielding } from '@app/workspace/yielding';
import type { Affected } from '@shared/chain';
import { typesOf } from '@shared/chain-words';
import { childrenOf, otherAttributesOf, type IndexedAttribute } from '@store/dependants';
import type { Mirror } from '@store/mirror/mirror';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import type { Judge } from '../accreditations/judge';
import { roleOf } from '../accreditations/registry-calls';
import type { WriteAccess } from '../accreditations/write-access';

const PARENTS_AT_ONCE = 20;
const HOLDERS_AT_ONCE = 1000;

/** One accreditation that is revoked, or stands below one that is. `stillSound`: it cites another parent too. */
export type AffectedAttribute = Omit<Affected, 'name' | 'through'> & { through?: string; stillSound?: boolean };

/** The judge sees the registry as it will be after the revocation. */
export interface Simulation {
  mirror: Mirror;
  judge: Judge;
  signal: AbortSignal;
  recordsParents: boolean;
}

const typesIn = ({ types }: IndexedAttribute): string[] => JSON.parse(types) as string[];

async function isSound({ judge }: Simulation, { did, attributeId }: IndexedAttribute): Promise<boolean> {
  return (await judge.attribute(did, attributeId)).verdict === 'valid';
}

/** For a registry that does not say under which attribute an invitation was made, only by whom. */
async function canStillAccredit(after: Simulation, did: string): Promise<boolean> {
  for (const held of otherAttributesOf(after.mirror, [did], [])) {
    if (held.role !== 'TI' && (await isSound(after, held))) return true;
  }
  return false;
}

function orphanOf(child: IndexedAttribute, revocable: boolean): AffectedAttribute {
  const { did, attributeId, filing } = child;
  const role = roleOf(child.role ?? undefined);
  const invited = filing === 'invited';
  return { did, attributeId, role, types: typesIn(child), invited, outcome: 'loses', orphan: true, revocable };
}

async function collectBelow(after: Simulation, { actor, isAdmin }: WriteAccess, targets: readonly IssuerAttribute[]) {
  // Everything below inherits its `rootTao` from above.
  const mayRevokeAll = isAdmin || targets.every(({ rootTao }) => rootTao === actor.did);
  const affected = new Map<string, AffectedAttribute>();
  for (const { did, attributeId, role, filed, filing } of targets) {
    const facts = { did, attributeId, role, types: typesOf(filed?.scope ?? []), invited: filing === 'invited' };
    affected.set(attributeId, { ...facts, outcome: 'loses', orphan: false, revocable: true });
  }

  for (let level = [...affected.values()]; level.length > 0;) {
    const accreditors = level.filter(({ role, stillSound }) => role !== 'ti' && !stillSound);
    const parents = accreditors.flatMap(({ did, attributeId }) => [attributeId, did]);
    level = [];
    for await (const batch of yielding(chunksOf(parents, PARENTS_AT_ONCE), after.signal)) {
      for (const child of childrenOf(after.mirror, batch)) {
        const { attributeId, accreditedBy } = child;
        if (affected.has(attributeId)) continue;
        if (child.filing !== 'filed' && !after.recordsParents && (await canStillAccredit(after, accreditedBy)))
          continue;
        const entry = orphanOf(child, mayRevokeAll || accreditedBy === actor.did);
        if (child.hasOtherParents && (await isSound(after, child))) {
          Object.assign(entry, { outcome: 'keeps', orphan: false, stillSound: true, through: accreditedBy });
        }
        affected.set(attributeId, entry);
        level.push(entry);
      }
    }
  }
  return affected;
}

async function markOtherPath(
  after: Simulation,
  entry: AffectedAttribute,
  others: readonly IndexedAttribute[],
): Promise<void> {
  const missing = new Set(entry.types);
  for (const other of others) {
    const helps = entry.types.length === 0 || typesIn(other).some((type) => missing.has(type));
    if (roleOf(other.role ?? undefined) !== entry.role || !helps || !(await isSound(after, other))) continue;
    for (const type of typesIn(other)) missing.delete(type);
    if (missing.size === 0) return void Object.assign(entry, { outcome: 'keeps', through: other.accreditedBy });
  }
}

/** The targets and all that stands on them, by attribute, each parent before its children. */
export async function findAffected(
  after: Simulation,
  access: WriteAccess,
  targets: readonly IssuerAttribute[],
): Promise<Map<string, AffectedAttribute>> {
  const affected = await collectBelow(after, access, targets);
  const lost = [...affected.values()].filter(({ outcome }) => outcome === 'loses');
  for await (const batch of yielding(chunksOf(lost, HOLDERS_AT_ONCE), after.signal)) {
    const dids = [...new Set(batch.map(({ did }) => did))];
    const others = new Map<string, IndexedAttribute[]>();
    const ids = batch.map(({ attributeId }) => attributeId);
    for (const other of otherAttributesOf(after.mirror, dids, ids)) {
      const isLostToo = affected.has(other.attributeId) && !affected.get(other.attributeId)?.stillSound;
      if (!isLostToo) others.set(other.did, [...(others.get(other.did) ?? []), other]);
    }
    for (const entry of batch.filter(({ did }) => others.has(did)))
      await markOtherPath(after, entry, others.get(entry.did) ?? []);
  }
  return affected;
}
