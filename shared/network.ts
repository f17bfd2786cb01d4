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
}
