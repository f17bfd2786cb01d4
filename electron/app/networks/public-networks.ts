import { CURRENT_VERSIONS, OLDER_VERSIONS, type NetworkProfile } from '@shared/network';

export type Profile = Omit<NetworkProfile, 'id' | 'pinnedRoots'>;

function bothGenerations(name: string, chainId: number): Profile[] {
  const network = { kind: 'test', baseUrl: `https://api-${name}.ebsi.eu`, chainId } as const;
  return [
    { ...network, name, versions: CURRENT_VERSIONS },
    { ...network, name: `${name}-older`, versions: OLDER_VERSIONS },
  ];
}

export const PUBLIC_NETWORKS: Profile[] = [
  ...bothGenerations('pilot', 6179),
  ...bothGenerations('conformance', 6178),
  ...bothGenerations('test', 6175),
  { name: 'preprod', kind: 'test', baseUrl: 'https://api-preprod.ebsi.eu', versions: CURRENT_VERSIONS },
  { name: 'production', kind: 'production', baseUrl: 'https://api.ebsi.eu', versions: CURRENT_VERSIONS },
];
