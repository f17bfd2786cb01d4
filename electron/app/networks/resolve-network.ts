import { createHash } from 'node:crypto';
import { CURRENT_VERSIONS, type NetworkProfile } from '@shared/network';
import type { Surroundings } from '../context';

/** The profile that a name or a base URL stands for; without either, the selected one. */
export async function resolveNetwork(
  { ports }: Surroundings,
  selector: string | undefined,
  _options: { offline: boolean },
): Promise<NetworkProfile> {
  if (selector === undefined || selector === 'sandbox') {
    return { id: 'sandbox', name: 'sandbox', kind: 'sandbox', pinnedRoots: [], ...(await ports.sandbox.describe()) };
  }
  const baseUrl = selector.replace(/\/+$/, '');
  const id = `url-${createHash('sha256').update(baseUrl).digest('hex').slice(0, 16)}`;
  return { id, name: baseUrl, kind: 'custom', baseUrl, versions: CURRENT_VERSIONS, pinnedRoots: [] };
}
