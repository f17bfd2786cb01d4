import { CORE_VERSIONS, CURRENT_VERSIONS, ENVIRONMENTS, OLDER_VERSIONS, type NetworkProfile } from '@shared/network';

export type Profile = Omit<NetworkProfile, 'id' | 'pinnedRoots'>;

function bothGenerations(name: string, facts: Partial<Profile>): Profile[] {
  const network = { kind: 'test', baseUrl: `https://api-${name}.ebsi.eu`, ...facts } as const;
  return [
    { ...network, name, versions: CURRENT_VERSIONS },
    { ...network, name: `${name}-older`, versions: OLDER_VERSIONS },
  ];
}

export const PUBLIC_NETWORKS: Profile[] = [
  ...ENVIRONMENTS.map((environment): Profile => ({
    name: `core-${environment}`,
    kind: environment === 'prod' ? 'production' : 'test',
    baseUrl: `ebsi:${environment}`,
    versions: CORE_VERSIONS,
  })),
  ...bothGenerations('pilot', { chainId: 6179, supportOffice: 'did:ebsi:zZeKyEJfUTGwajhNyNX928z' }),
  // These APIs are gone. The profiles stay, because workspaces hold identities, journals and mirrors under them.
  ...bothGenerations('conformance', { chainId: 6178, replacedBy: 'core-pilot' }),
  ...bothGenerations('test', { chainId: 6175, replacedBy: 'core-pilot' }),
  {
    name: 'preprod',
    kind: 'test',
    baseUrl: 'https://api-preprod.ebsi.eu',
    versions: CURRENT_VERSIONS,
    replacedBy: 'core-preprod',
  },
  {
    name: 'production',
    kind: 'production',
    baseUrl: 'https://api.ebsi.eu',
    versions: CURRENT_VERSIONS,
    replacedBy: 'core-prod',
  },
];
