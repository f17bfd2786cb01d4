import type { Affected, Impact, NamedDid } from '@shared/chain';
import { typesOf } from '@shared/chain-words';
import type { Task } from '@shared/progress';
import { plural } from '@shared/text';
import { childrenOf, otherAttributesOf, type IndexedAttribute } from '@store/dependants';
import type { Context } from '../../context';
import { citedAttributeIds, credentialsCiting } from '../../credentials/register';
import { freshenMirror, type MirrorAge } from '../fresh-mirror';
import type { Holding } from '../holdings';
import { openJudge, type Judge } from '../judge';
import { named } from '../names';
import { mirrorOf } from '../../registry/mirror-database';
import { roleOf } from '../registry-calls';
import { describeHolding, type Standing } from './standing';

const CREDENTIALS_SHOWN = 100;

export interface ImpactOptions {
  offline?: boolean;
  offset?: number;
  limit?: number;
}

/** One accreditation that is revoked, or stands below one that is. */
type Fallen = Omit<Affected, 'name' | 'through'> & { through?: string; stillSound?: boolean };

const typesIn = ({ types }: IndexedAttribute): string[] => JSON.parse(types) as string[];

async function collectBelow(context: Context, standing: Standing, targets: readonly Holding[], judge: Judge) {
  const { actor, isAdmin } = standing;
  // Everything below inherits its `rootTao` from above.
  const mayRevokeAll = isAdmin || targets.every(({ rootTao }) => rootTao === actor.did);
  const fallen = new Map<string, Fallen>();
  for (const { did, attributeId, role, filed, state } of targets) {
    const types = typesOf(filed?.scope ?? []);
    fallen.set(attributeId, {
      did,
      attributeId,
      role,
      types,
      invited: state === 'invited',
      outcome: 'loses',
      orphan: false,
      revocable: true,
    });
  }

  for (let level = [...fallen.values()]; level.length > 0;) {
    const accreditors = level.filter(({ role, stillSound }) => role !== 'ti' && !stillSound);
    const parents = accreditors.flatMap(({ did, attributeId }) => [attributeId, did]);
    level = [];
    for (const child of childrenOf(mirrorOf(context), parents)) {
      const { did, attributeId, accreditedBy } = child;
      if (fallen.has(attributeId)) continue;
      const revocable = mayRevokeAll || accreditedBy === actor.did;
      const role = roleOf(child.role ?? undefined);
      const entry: Fallen = {
        did,
        attributeId,
        role,
        types: typesIn(child),
        invited: child.filing === 'invited',
        outcome: 'loses',
        orphan: true,
        revocable,
      };
      const otherWay = child.hasOtherParents ? await judge.attribute(did, attributeId) : undefined;
      if (otherWay?.verdict === 'valid') {
        Object.assign(entry, { outcome: 'keeps', orphan: false, stillSound: true, through: accreditedBy });
      }
      if (child.filing !== 'filed' && (await keepsAFoothold(context, accreditedBy, judge))) continue;
      fallen.set(attributeId, entry);
      level.push(entry);
    }
  }
  return fallen;
}

/** The registry does not say under which attribute an invitation was made, only by whom. */
async function keepsAFoothold(context: Context, did: string, judge: Judge): Promise<boolean> {
  for (const { attributeId, role } of otherAttributesOf(mirrorOf(context), [did], [])) {
    if (role !== 'TI' && (await judge.attribute(did, attributeId)).verdict === 'valid') return true;
  }
  return false;
}

async function markOtherPaths(context: Context, fallen: Map<string, Fallen>, judge: Judge): Promise<void> {
  const lost = [...fallen.values()].filter(({ outcome }) => outcome === 'loses');
  const dids = [...new Set(lost.map(({ did }) => did))];
  const others = new Map<string, IndexedAttribute[]>();
  for (const other of otherAttributesOf(
    mirrorOf(context),
    dids,
    lost.map(({ attributeId }) => attributeId),
  )) {
    others.set(other.did, [...(others.get(other.did) ?? []), other]);
  }
  for (const entry of lost) {
    const missing = new Set(entry.types);
    for (const other of others.get(entry.did) ?? []) {
      const helps = entry.types.length === 0 || typesIn(other).some((type) => missing.has(type));
      if (roleOf(other.role ?? undefined) !== entry.role || !helps) continue;
      if ((await judge.attribute(other.did, other.attributeId)).verdict !== 'valid') continue;
      for (const type of typesIn(other)) missing.delete(type);
      if (missing.size === 0) Object.assign(entry, { outcome: 'keeps', through: other.accreditedBy });
    }
  }
}

function caveatOf({ syncedAt, fresh }: MirrorAge): string | undefined {
  if (fresh) return undefined;
  return syncedAt
    ? `This is what the mirror saw at ${syncedAt.slice(0, 16).replace('T', ' ')} UTC. Sync to take in later accreditations.`
    : 'The mirror has never been synced, so more may be affected than are listed. Sync to see them all.';
}

/** What revoking some attributes would do. Each other path is judged by the verifier, as if they were revoked. */
export async function assessImpact(
  context: Context,
  standing: Standing,
  who: NamedDid,
  targets: readonly Holding[],
  task: Task,
  { offline = false, offset = 0, limit = 100 }: ImpactOptions = {},
): Promise<{ impact: Impact; orphans: Fallen[] }> {
  const mirror = await freshenMirror(context, targets, task, offline);
  const revoked = new Set(targets.map(({ attributeId }) => attributeId));
  const judge = await openJudge(context, { offline: offline || mirror.syncedAt !== undefined, asIfRevoked: revoked });

  const fallen = await collectBelow(context, standing, targets, judge);
  await markOtherPaths(context, fallen, judge);
  const all = [...fallen.values()];
  const orphans = all.filter(({ orphan }) => orphan);
  const failing = citedAttributeIds(context).filter((id) => fallen.has(id) && !fallen.get(id)?.stillSound);
  const credentials = credentialsCiting(context, failing, CREDENTIALS_SHOWN);
  const losers = new Set(all.filter(({ outcome }) => outcome === 'loses').map(({ did }) => did));

  const impact: Impact = {
    did: who.did,
    name: who.name,
    revoked: targets.map((target) => describeHolding(context, standing, target)),
    counts: {
      loses: losers.size,
      keeps: new Set(all.map(({ did }) => did)).size - losers.size,
      accreditations: all.length,
      orphans: orphans.length,
      revocableOrphans: orphans.filter(({ revocable }) => revocable).length,
      credentials: credentials.total,
    },
    affected: all.slice(offset, offset + limit).map(({ through, stillSound: _, ...entry }) => ({
      ...entry,
      name: named(context, entry.did).name,
      through: through ? named(context, through) : undefined,
    })),
    credentials: credentials.items.map(({ id, issuer, subject, types }) => ({
      id,
      issuer,
      subject,
      type: types.at(-1) ?? '',
    })),
    asOf: (!mirror.fresh && mirror.syncedAt) || context.now().toISOString(),
    offline,
    caveat: caveatOf(mirror),
  };
  return { impact, orphans };
}

export function impactWarnings({ counts, caveat }: Impact): string[] {
  const { orphans, credentials } = counts;
  return [
    orphans > 0 && `${plural(orphans, 'accreditation')} below it will no longer lead to a root.`,
    credentials > 0 && `${plural(credentials, 'credential')} issued from this workspace will fail.`,
    caveat,
  ].filter((warning) => typeof warning === 'string');
}
