import { ENVIRONMENTS, type Environment } from '@shared/network';

/** The rest of a node's host is its operator's own domain, so only the signed list makes a host a node. */
export const NODE_PREFIXES: Record<Environment, string> = {
  pilot: 'https://api-pilot.ebsi.',
  preprod: 'https://api-preprod.ebsi.',
  prod: 'https://api.ebsi.',
};

/** The environment that an address claims to serve. */
export const claimedEnvironment = (url: string): Environment | undefined =>
  ENVIRONMENTS.find((environment) => url.startsWith(NODE_PREFIXES[environment]));

export interface ListedNode {
  url: string;
  country: string;
  organisation: string;
}

/** A Trusted Nodes List that has passed every rule. */
export interface NodeList {
  version: number;
  expires: string;
  environments: Partial<Record<Environment, ListedNode[]>>;
  /** The SHA-256 of its bytes. */
  digest: string;
  /** The list of custodians under which it was accepted. */
  keys: { version: number; digest: string };
}
