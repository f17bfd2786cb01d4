export interface ApiVersions {
  authorisation: 'v3' | 'v4';
  didRegistry: 'v4' | 'v5';
  issuersRegistry: 'v4' | 'v5';
  schemasRegistry: 'v2' | 'v3';
  policiesRegistry: 'v2' | 'v3';
  ledger: 'v3' | 'v4';
  timestamp: 'v3' | 'v4' | 'v5';
  trackAndTrace: 'v1' | 'v2';
}

export type Service = keyof ApiVersions;

export const CURRENT_VERSIONS: ApiVersions = {
  authorisation: 'v4',
  didRegistry: 'v5',
  issuersRegistry: 'v5',
  schemasRegistry: 'v3',
  policiesRegistry: 'v3',
  ledger: 'v4',
  timestamp: 'v4',
  trackAndTrace: 'v1',
};

/** The older generation has no Track and Trace of its own. */
export const OLDER_VERSIONS: ApiVersions = {
  authorisation: 'v3',
  didRegistry: 'v4',
  issuersRegistry: 'v4',
  schemasRegistry: 'v2',
  policiesRegistry: 'v2',
  ledger: 'v3',
  timestamp: 'v3',
  trackAndTrace: 'v1',
};

export const SERVICES: { [S in Service]: { path: string; title: string; versions: ApiVersions[S][] } } = {
  authorisation: { path: 'authorisation', title: 'Authorisation', versions: ['v4', 'v3'] },
  didRegistry: { path: 'did-registry', title: 'DID Registry', versions: ['v5', 'v4'] },
  issuersRegistry: { path: 'trusted-issuers-registry', title: 'Trusted Issuers Registry', versions: ['v5', 'v4'] },
  schemasRegistry: { path: 'trusted-schemas-registry', title: 'Trusted Schemas Registry', versions: ['v3', 'v2'] },
  policiesRegistry: { path: 'trusted-policies-registry', title: 'Trusted Policies Registry', versions: ['v3', 'v2'] },
  ledger: { path: 'ledger', title: 'Ledger', versions: ['v4', 'v3'] },
  timestamp: { path: 'timestamp', title: 'Timestamp', versions: ['v4', 'v5', 'v3'] },
  trackAndTrace: { path: 'track-and-trace', title: 'Track and Trace', versions: ['v1', 'v2'] },
};

export const SERVICE_NAMES = Object.keys(SERVICES) as Service[];

export interface NetworkProfile {
  /** Names the folder that holds this network's data. */
  id: string;
  name: string;
  /** `sandbox` is this workspace's own. */
  kind: 'sandbox' | 'test' | 'production' | 'custom';
  /** Without a trailing slash. */
  baseUrl: string;
  versions: ApiVersions;
  pinnedRoots: string[];
  /** Known beforehand for some of EBSI's networks. Others are pinned at the first write. */
  chainId?: number;
}

export type Endpoint = Pick<NetworkProfile, 'baseUrl' | 'versions'>;

/** Such as `https://api-pilot.ebsi.eu/did-registry/v5`. */
export function serviceUrl({ baseUrl, versions }: Endpoint, service: Service): string {
  return `${baseUrl}/${SERVICES[service].path}/${versions[service]}`;
}

export function serviceTitle(service: Service, version: string): string {
  return `${SERVICES[service].title} ${version}`;
}

/** Two generations of EBSI's APIs run side by side, with separate contracts and separate data. */
export type Generation = 'current' | 'older';

export const GENERATIONS: Record<Generation, ApiVersions> = { current: CURRENT_VERSIONS, older: OLDER_VERSIONS };

export function generationOf({ issuersRegistry }: ApiVersions): Generation {
  return issuersRegistry === OLDER_VERSIONS.issuersRegistry ? 'older' : 'current';
}

export function isLoopback(url: string | URL): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/.test(new URL(url).hostname);
}
