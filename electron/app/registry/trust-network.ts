import type { TrustNetwork } from '@trust/evidence';
import type { Context } from '../context';

export function trustNetworkOf({ network }: Context): TrustNetwork {
  return { name: network.name, baseUrl: network.baseUrl, pinnedRoots: network.pinnedRoots };
}
