import type { NetworkLabel } from '@shared/identity';
import { environmentOf, generationOf, isLoopback, type NetworkProfile } from '@shared/network';

/** How a card or an invitation names its network. Core and the legacy APIs may share a host, and share no data. */
export function networkLabel({ name, baseUrl, versions }: NetworkProfile): NetworkLabel {
  return { name, baseUrl, ...(generationOf(versions) === 'core' && { api: 'core' }) };
}

export function describeNetwork({ baseUrl, api }: NetworkLabel): string {
  return `${baseUrl} (${api === 'core' ? 'Core' : 'legacy APIs'})`;
}

/** Whatever address each of them is reached at. */
export function areDifferentNetworks(one: NetworkLabel, other: NetworkLabel): boolean {
  return one.api !== other.api || new Set([one, other].flatMap((label) => environmentOf(label) ?? [])).size > 1;
}

/** An environment of Core has many nodes. Whether two addresses are of one, only what the registry holds can tell. */
export function mayBeSameNetwork(one: NetworkLabel, other: NetworkLabel): boolean {
  const plain = (url: string): string => url.replace('//localhost', '//127.0.0.1').replace(/\/+$/, '').toLowerCase();
  const mayBeNode = ({ api, baseUrl }: NetworkLabel): boolean =>
    api === 'core' && URL.canParse(baseUrl) && !isLoopback(baseUrl);
  if (areDifferentNetworks(one, other)) return false;
  return plain(one.baseUrl) === plain(other.baseUrl) || (mayBeNode(one) && mayBeNode(other));
}
