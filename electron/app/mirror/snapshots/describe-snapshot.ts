import type { Context } from '@app/workspace/context';
import { generationOf } from '@shared/network';
import type { SnapshotInfo } from '@shared/registry';
import type { Mirror } from '@store/mirror/mirror';
import { mirroredAnchor } from '../copies/mirrored-anchor';
import { describeGaps } from '../describe-gaps';
import { profileAt, trustNetworkOf } from '../trust-network';
import type { ReadSnapshot } from './check-snapshot';
import { checkSeal, signerText } from './signature';

const iso = (time?: number): string | undefined => (time === undefined ? undefined : new Date(time).toISOString());

function provenanceOf(signer: SnapshotInfo['signer'], pinnedRoots: string[]): string {
  const roots =
    pinnedRoots.length > 0 ? 'Only your pinned roots count in it.' : 'No root of its network is pinned here.';
  const pin =
    signer && signer.trust !== 'snapshot-only'
      ? ` The signer is ${signer.pinned ? 'a pinned root' : 'not pinned'}.`
      : '';
  return `${signerText(signer, 'snapshot')}${pin} ${roots}`;
}

export async function describeSnapshot(
  context: Context,
  mirror: Mirror,
  { id, manifest, seal }: ReadSnapshot,
  fileName: string,
): Promise<SnapshotInfo> {
  // The name is our own for that address, so that a snapshot cannot pose as one of another network.
  const profile = await profileAt(context, manifest.network);
  const { name, baseUrl, pinnedRoots } = trustNetworkOf(context, profile);
  const signed = await checkSeal(context, { mirror, profile, seal, fileName });
  // A snapshot can give any DID any key, so a pin counts only where the key is known from elsewhere.
  const signer = signed && { ...signed, pinned: signed.trust !== 'snapshot-only' && pinnedRoots.includes(signed.did) };
  const unfinished = mirror.syncs.isMidChange() ? ['It was made during a sync that had not finished.'] : [];
  return {
    id,
    fileName,
    network: { name, baseUrl, generation: generationOf(profile.versions) },
    createdAt: manifest.createdAt,
    syncedAt: iso(mirror.syncs.lastFinished()?.finishedAt),
    historyFrom: iso(mirror.syncs.firstFinished()?.finishedAt),
    counts: manifest.counts,
    digest: manifest.digest,
    signer,
    provenance: provenanceOf(signer, pinnedRoots),
    anchor: await mirroredAnchor(context, profile, id),
    gaps: [...unfinished, ...describeGaps(mirror)],
  };
}
