/** `core` is the service as Core API v1 offers it. A network speaks Core for all of its services, or for none. */
export interface ApiVersions {
  authorisation: 'v3' | 'v4' | 'core';
  didRegistry: 'v4' | 'v5' | 'core';
  issuersRegistry: 'v4' | 'v5' | 'core';
  schemasRegistry: 'v2' | 'v3' | 'core';
  policiesRegistry: 'v2' | 'v3' | 'core';
  ledger: 'v3' | 'v4' | 'core';
  timestamp: 'v3' | 'v4' | 'v5' | 'core';
  trackAndTrace: 'v1' | 'v2' | 'core';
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

export const CORE_VERSIONS: ApiVersions = {
  authorisation: 'core',
  didRegistry: 'core',
  issuersRegistry: 'core',
  schemasRegistry: 'core',
  policiesRegistry: 'core',
  ledger: 'core',
  timestamp: 'core',
  trackAndTrace: 'core',
};

const CORE_PATHS: Record<Service, string> = {
  authorisation: 'auth',
  didRegistry: 'did-registry',
  issuersRegistry: 'issuers-registry',
  schemasRegistry: 'schemas-registry',
  policiesRegistry: 'policies-registry',
  ledger: 'ledger',
  timestamp: 'timestamp',
  trackAndTrace: 'track-and-trace',
};

/** The legacy APIs' paths and versions, the usual version first. */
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
  /** Without a trailing slash. An environment of the Trusted Nodes List has no one host, and is `ebsi:<name>`. */
  baseUrl: string;
  versions: ApiVersions;
  pinnedRoots: string[];
  /** Known beforehand for some of EBSI's networks. Others are pinned at the first write. */
  chainId?: number;
  /** The Support Office's DID, where it is known beforehand. */
  supportOffice?: string;
  /** Set if its APIs are no longer offered: the profile to use in its place. */
  replacedBy?: string;
  /** How the sandbox's second node behaves, if it has one. */
  secondNode?: SecondNode;
}

export const SECOND_NODES = ['agrees', 'lags', 'lies'] as const;
export type SecondNode = (typeof SECOND_NODES)[number];

export type Endpoint = Pick<NetworkProfile, 'baseUrl' | 'versions'>;

/** Such as `/did-registry/v5`, or `/v1/did-registry` on Core. */
export function servicePath(service: Service, version: string): string {
  return version === 'core' ? `/v1/${CORE_PATHS[service]}` : `/${SERVICES[service].path}/${version}`;
}

export function serviceUrl({ baseUrl, versions }: Endpoint, service: Service): string {
  return baseUrl + servicePath(service, versions[service]);
}

export function serviceTitle(service: Service, version: string): string {
  return `${SERVICES[service].title} ${version === 'core' ? '(Core v1)' : version}`;
}

export function apiTitles(versions: ApiVersions, without?: Service): string[] {
  if (generationOf(versions) === 'core') return ['Core API v1'];
  return SERVICE_NAMES.filter((service) => service !== without).map((service) =>
    serviceTitle(service, versions[service]),
  );
}

/** Each generation has contracts and data of its own. `current` and `older` are the two legacy ones. */
export type Generation = 'core' | 'current' | 'older';

export const GENERATIONS: Record<Generation, ApiVersions> = {
  core: CORE_VERSIONS,
  current: CURRENT_VERSIONS,
  older: OLDER_VERSIONS,
};

export function generationOf({ issuersRegistry }: ApiVersions): Generation {
  if (issuersRegistry === 'core') return 'core';
  return issuersRegistry === OLDER_VERSIONS.issuersRegistry ? 'older' : 'current';
}

export const ENVIRONMENTS = ['pilot', 'preprod', 'prod'] as const;
export type Environment = (typeof ENVIRONMENTS)[number];

/** Which environment of the Trusted Nodes List a profile stands for, if it is not one server. */
export function environmentOf({ baseUrl }: Pick<Endpoint, 'baseUrl'>): Environment | undefined {
  return ENVIRONMENTS.find((environment) => baseUrl === `ebsi:${environment}`);
}

/** How a file names its network. Those of the first release have no generation. */
export interface NetworkAddress {
  baseUrl: string;
  generation?: Generation;
}

export function retirementNotice({ name, replacedBy }: NetworkProfile): string | undefined {
  if (!replacedBy) return undefined;
  return `EBSI no longer offers the APIs of ${name}. Use the network ${replacedBy}, which has data of its own.`;
}

export function isLoopback(url: string | URL): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/.test(new URL(url).hostname);
}
