import {
  CURRENT_VERSIONS,
  environmentOf,
  ENVIRONMENTS,
  generationOf,
  serviceUrl,
  type Endpoint,
} from '@shared/network';
import { schemaIdentity } from '@trust/chain/rules';
import { isLegalEntityDid } from '@trust/did/ebsi';
import type { TrustNetwork } from '@trust/evidence';
import {
  normaliseAttributeId,
  type Located,
  type References,
  type RegistryResource,
  type StatusListAddress,
} from '@trust/references';
import { CORE_SCHEMA_IDS, multibaseSchemaId, SCHEMA_IDS, schemaIdOf } from '@trust/schemas/ids';
import { coreAttributeId } from './attribute-ids';
import { claimedEnvironment } from './nodes/environments';

/** Enough of a network to tell its references from another's. */
export type ReferenceHome = Endpoint & Partial<Pick<TrustNetwork, 'name' | 'nodes' | 'otherNetworks'>>;

const isCore = ({ versions }: Endpoint): boolean => generationOf(versions) === 'core';

const CORE_SERVICES = { issuersRegistry: 'issuers-registry', schemasRegistry: 'schemas-registry' };

/** An environment's nodes come and go, so its references name no host. Production's name no network either. */
function registryUrl(network: Endpoint, service: keyof typeof CORE_SERVICES): string {
  const environment = environmentOf(network);
  if (!environment) return serviceUrl(network, service);
  return `ebsi:${environment === 'prod' ? '' : `${environment}:`}${CORE_SERVICES[service]}:`;
}

const issuerUrl = (network: Endpoint, did: string): string =>
  `${registryUrl(network, 'issuersRegistry')}/issuers/${did}`;

export function attributeUrl(network: Endpoint, did: string, attributeId: string): string {
  return `${issuerUrl(network, did)}/attributes/${normaliseAttributeId(attributeId) ?? attributeId}`;
}

export function statusListUrl(network: Endpoint, { did, proxyId, path }: StatusListAddress): string {
  return `${issuerUrl(network, did)}/proxies/${proxyId}/${path.replace(/^\//, '')}`;
}

export function schemaUrl(network: Endpoint, schemaId: string): string {
  return `${registryUrl(network, 'schemasRegistry')}/schemas/${multibaseSchemaId(schemaId)}`;
}

const LEGACY_SCHEMAS = { ...SCHEMA_IDS, authorisation: SCHEMA_IDS.attestation };
// No id is known for a status list's schema on Core, and a list is an attestation.
const CORE_SCHEMAS = { ...CORE_SCHEMA_IDS, statusList: CORE_SCHEMA_IDS.attestation };

export function referencesOf(network: ReferenceHome): References {
  return {
    locate: (reference) => locate(reference, network),
    attributeUrl: (did, attributeId) => attributeUrl(network, did, attributeId),
    schemaUrl: (schemaId) => schemaUrl(network, schemaId),
    attributeIdOf: isCore(network) ? coreAttributeId : (_did, reservedAttributeId) => reservedAttributeId,
    standardSchemas: isCore(network) ? CORE_SCHEMAS : LEGACY_SCHEMAS,
  };
}

const NO_NETWORK = referencesOf({ baseUrl: 'https://registry.invalid', versions: CURRENT_VERSIONS });

/** The id of a schema that is named as a registry names it, on whichever network. Any other keeps its URL. */
export const registeredSchemaId = (urlOrId: string): string => schemaIdentity(urlOrId, NO_NETWORK);

// Former hosts are here too, since old tokens name them.
const LEGACY_HOSTS = new Map([
  ['api.ebsi.eu', 'production'],
  ['api-preprod.ebsi.eu', 'preprod'],
  ['api.preprod.ebsi.eu', 'preprod'],
  ['api-pilot.ebsi.eu', 'pilot'],
  ['api-conformance.ebsi.eu', 'conformance'],
  ['api.conformance.intebsi.xyz', 'conformance'],
  ['api-test.ebsi.eu', 'test'],
  ['api.test.intebsi.xyz', 'test'],
]);

const REGISTRY_PATH = /\/(?:trusted-(?:issuers|schemas)-registry\/v\d+|(v1)\/(?:issuers|schemas)-registry)(?=\/)/;
/** Nearly every reference is such a path under the base URL. The URL parser would change nothing in it. */
const PLAIN_PATH = /^\/[\w:/-]*$/;

export function locate(reference: string, network: ReferenceHome): Located {
  if (reference.startsWith('ebsi:')) return locateEbsiUri(reference, network);
  const plainPath = reference.startsWith(network.baseUrl) ? reference.slice(network.baseUrl.length) : '';
  const plain = PLAIN_PATH.test(plainPath) ? readPath(plainPath, '') : undefined;
  if (plain?.base === '' && plain.isCore === isCore(network)) return { place: 'here', resource: plain.resource };

  const url = URL.parse(reference);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return { place: 'nowhere' };
  const registry = readPath(url.pathname, url.search);
  const resource = registry?.resource;
  const isUnder = ({ baseUrl, nodes = [] }: Pick<ReferenceHome, 'baseUrl' | 'nodes'>): boolean =>
    [baseUrl, ...nodes].some((base) => pathUnder(url, base) !== undefined);

  const serves = (home: ReferenceHome): boolean => isUnder(home) && (registry?.isCore ?? false) === isCore(home);
  if (registry && serves(network)) return { place: 'here', resource };
  // Real accreditations on Core name hosts that no list has, and a schema's id is the hash of its rules. So the id
  // is looked up on our own nodes, unless the host is known to hold another network's issuers.
  const takesId = registry?.isCore && isCore(network) && resource !== undefined;
  const other = takesId && resource.kind === 'schema' ? undefined : network.otherNetworks?.find(serves)?.name;
  if (takesId && !other) return { place: 'here', resource };
  const name = other ?? generationAt(url, registry?.isCore, isUnder(network));
  return name ? { place: 'other-network', network: name, resource } : { place: 'outside', host: url.host, resource };
}

/** Names the network of a URL on our own host or one of EBSI's, whose API is not the one in use. */
function generationAt({ host }: URL, isCorePath: boolean | undefined, isOwnHost: boolean): string | undefined {
  if (isCorePath) return isOwnHost || LEGACY_HOSTS.has(host) ? `Core at ${host}` : undefined;
  if (!isOwnHost) return LEGACY_HOSTS.get(host);
  return isCorePath === undefined ? undefined : `the legacy APIs at ${host}`;
}

function locateEbsiUri(uri: string, network: ReferenceHome): Located {
  const [, named, service, path, search = ''] = /^ebsi:(?:([\w-]+):)?([\w-]+):(\/[^?#]*)(\?[^#]*)?/.exec(uri) ?? [];
  if (!service || !path) return { place: 'nowhere' };
  const namesCore = !service.startsWith('trusted-');
  // The URL parser resolves dot segments, so that none reaches a request.
  const url = new URL(`https://registry.invalid${namesCore ? `/v1/${service}` : `/${service}/v0`}${path}${search}`);
  const resource = readPath(url.pathname, url.search)?.resource;
  const name = named === undefined || named === 'prod' ? 'production' : named;
  const own = ebsiNameOf(network);
  // Both pilots are `ebsi:pilot:`, so the selected network decides. A private network is its own production.
  const isHere = own ? name === own : named === undefined || named === network.name || (isCore(network) && namesCore);
  if (isHere && (isCore(network) || !namesCore)) return { place: 'here', resource };
  const isEnvironment = namesCore && ENVIRONMENTS.some((environment) => name.startsWith(environment));
  return {
    place: 'other-network',
    network: isEnvironment ? `core-${name.replace('production', 'prod')}` : name,
    resource,
  };
}

/** What `ebsi:` URIs call this network, if it is one of EBSI's own. */
function ebsiNameOf(network: Endpoint): string | undefined {
  const environment = environmentOf(network) ?? (isCore(network) ? claimedEnvironment(network.baseUrl) : undefined);
  if (environment) return environment === 'prod' ? 'production' : environment;
  return LEGACY_HOSTS.get(new URL(network.baseUrl).host);
}

const originOf = ({ origin }: URL): string => origin.replace(/\/\/localhost(?=:|$)/, '//127.0.0.1');

function pathUnder(url: URL, baseUrl: string): string | undefined {
  const base = URL.parse(baseUrl);
  if (!base || originOf(base) !== originOf(url)) return undefined;
  const path = base.pathname.replace(/\/$/, '');
  return url.pathname.startsWith(`${path}/`) ? url.pathname.slice(path.length) : undefined;
}

/** Undefined unless the path leads into a registry. `base` is what comes before the registry's own part. */
function readPath(path: string, search: string) {
  const match = REGISTRY_PATH.exec(path);
  if (!match) return undefined;
  const inRegistry = path.slice(match.index + match[0].length);
  const resource = match[0].includes('schemas') ? schemaAt(inRegistry) : issuersResourceAt(inRegistry, search);
  return { base: path.slice(0, match.index), isCore: match[1] !== undefined, resource };
}

function schemaAt(path: string): RegistryResource | undefined {
  const id = path.startsWith('/schemas/') ? schemaIdOf(path) : undefined;
  return id ? { kind: 'schema', id } : undefined;
}

function issuersResourceAt(path: string, search: string): RegistryResource | undefined {
  const [, issuer = '', list, rawId = '', rest = ''] =
    /^\/issuers\/([^/]+)\/(attributes|proxies)\/(\w+)(?:\/(.*))?$/.exec(path) ?? [];
  const did = issuer.replace(/%3a/gi, ':');
  const id = normaliseAttributeId(rawId);
  if (!id || !isLegalEntityDid(did)) return undefined;
  if (list === 'attributes') return rest === '' ? { kind: 'attribute', did, id } : undefined;
  return rest === '' ? undefined : { kind: 'status-list', did, proxyId: `0x${id}`, path: rest + search };
}
