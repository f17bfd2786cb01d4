import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import type { Affected, Impact, NamedDid } from '@shared/chain';
import { failingText, nameOf } from '@shared/chain-words';
import { plural } from '@shared/text';
import { freshenMirror, type MirrorAge } from '../accreditations/fresh-mirror';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { describeAttributes, type WriteAccess } from '../accreditations/write-access';
import { citedAttributeIds, credentialsCiting } from '../status/register';
import { findAffected, type AffectedAttribute } from './affected';

const CREDENTIALS_SHOWN = 100;

export interface ImpactOptions {
  offline?: boolean;
  offset?: number;
  limit?: number;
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
  access: WriteAccess,
  who: NamedDid,
  targets: readonly IssuerAttribute[],
  task: Task,
  { offline = false, offset = 0, limit = 100 }: ImpactOptions = {},
): Promise<{ impact: Impact; orphans: AffectedAttribute[] }> {
  const mirror = await freshenMirror(context, targets, task, offline);
  const revoked = new Set(targets.map(({ attributeId }) => attributeId));
  const judge = await openJudge(context, { offline: offline || mirror.syncedAt !== undefined, asIfRevoked: revoked });

  const { recordsParents } = capabilitiesOf(context.network);
  const after = { mirror: mirrorOf(context), judge, signal: task.signal, recordsParents };
  const affectedAttributes = await findAffected(after, access, targets);
  const all = [...affectedAttributes.values()];
  const orphans = all.filter(({ orphan }) => orphan);
  const failing = citedAttributeIds(context).filter(
    (id) => affectedAttributes.has(id) && !affectedAttributes.get(id)?.stillSound,
  );
  const credentials = credentialsCiting(context, failing, CREDENTIALS_SHOWN);
  const losers = new Set(all.filter(({ outcome }) => outcome === 'loses').map(({ did }) => did));

  const impact: Impact = {
    did: who.did,
    name: who.name,
    revoked: await describeAttributes(context, await openJudge(context, { offline }), access, targets),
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

export const CUT_OFF = 'Cut off from the root';

export const fateOf = ({ through }: Affected, fate: string): string =>
  through ? `${fate}; still trusted through ${nameOf(through)}` : fate;

export function finalityWarnings({ network }: Context): string[] {
  return capabilitiesOf(network).revocationIsFinal
    ? ['On this network a revocation is final: reinstating later does not make what was signed valid again.']
    : [];
}

export function impactWarnings({ counts, caveat }: Impact): string[] {
  const { orphans, credentials } = counts;
  return [
    orphans > 0 && `${plural(orphans, 'accreditation')} below it will no longer lead to a root.`,
    credentials > 0 && failingText(credentials),
    caveat,
  ].filter((warning) => typeof warning === 'string');
}
