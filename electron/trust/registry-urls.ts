import type { ApiVersions } from '@shared/network';
import { boundedCache } from './cache';
import { isLegalEntityDid } from './did/ebsi';
import type { StatusListAddress, TrustNetwork } from './evidence';
import { multibaseSchemaId, normaliseSchemaId } from './schemas/ids';

/** Enough of a network profile to write its URLs. */
export interface RegistryHome {
  baseUrl: string;
  versions: Pick<ApiVersions, 'issuersRegistry' | 'schemasRegistry'>;
}

export type RegistryResource =
  | { kind: 'attribute'; did: string; id: string }
  | ({ kind: 'status-list' } & StatusListAddress)
  | { kind: 'schema'; id: string };

export type Located =
  /** `resource` is missing when the URL names nothing that a token may cite. */
  | { place: 'here'; resource?: RegistryResource }
  | { place: 'other-network'; network: string; resource?: RegistryResource }
  /** `resource` is set when the URL imitates a registry's. */
  | { place: 'outside'; host: string; resource?: RegistryResource }
  | { place: 'nowhere'; resource?: undefined };

/** Takes an id with or without `0x`, and gives 64 lower-case hex digits. */
export function normaliseAttributeId(id: string): string | undefined {
  if (/^[0-9a-f]{64}$/.test(id)) return id;
  return /^(?:0x)?([0-9a-f]{64})$/i.exec(id)?.[1]?.toLowerCase();
}

function issuerUrl({ baseUrl, versions }: RegistryHome, did: string): string {
  return `${baseUrl}/trusted-issuers-registry/${versions.issuersRegistry}/issuers/${did}`;
}

export function attributeUrl(home: RegistryHome, did: string, attributeId: string): string {
  return `${issuerUrl(home, did)}/attributes/${normaliseAttributeId(attributeId) ?? attributeId}`;
}

export function statusListUrl(home: RegistryHome, { did, proxyId, path }: StatusListAddress): string {
  return `${issuerUrl(home, did)}/proxies/${proxyId}/${path.replace(/^\//, '')}`;
}

export function schemaUrl({ baseUrl, versions }: RegistryHome, schemaId: string): string {
  return `${baseUrl}/trusted-schemas-registry/${versions.schemasRegistry}/schemas/${multibaseSchemaId(schemaId)}`;
}

/** The `0x` id in a schema's URL or bare id, whichever host it names. */
export function schemaIdOf(urlOrId: string): string | undefined {
  return normaliseSchemaId(/(?:^|\/schemas\/)(\w+)\/?(?:$|[?#]|\/revisions\/)/.exec(urlOrId)?.[1] ?? '');
}

/** The id of a schema that is named as a registry names it, on any network. Such a URL is never fetched. */
export function registeredSchemaId(urlOrId: string): string | undefined {
  const { resource } = locate(urlOrId, { name: '', baseUrl: 'https://registry.invalid', pinnedRoots: [] });
  return resource?.kind === 'schema' ? resource.id : normaliseSchemaId(urlOrId);
}

// Former hosts are here too, since old tokens name them.
const EBSI_HOSTS = new Map([
  ['api.ebsi.eu', 'production'],
  ['api-preprod.ebsi.eu', 'preprod'],
  ['api.preprod.ebsi.eu', 'preprod'],
  ['api-pilot.ebsi.eu', 'pilot'],
  ['api-conformance.ebsi.eu', 'conformance'],
  ['api.conformance.intebsi.xyz', 'conformance'],
  ['api-test.ebsi.eu', 'test'],
  ['api.test.intebsi.xyz', 'test'],
]);

/** Nearly every reference is such a path under the base URL. The URL parser would change nothing in it. */
const PLAIN_REGISTRY_PATH = /^\/trusted-(?:issuers|schemas)-registry\/[\w:/-]*$/;

/** Says what a URL or `ebsi:` URI in a token stands for. Only ids are taken from it: the URL itself is never fetched. */
export function locate(reference: string, network: TrustNetwork): Located {
  if (reference.startsWith('ebsi:')) return locateEbsiUri(reference, network);
  const plainPath = reference.startsWith(network.baseUrl) ? reference.slice(network.baseUrl.length) : '';
  if (PLAIN_REGISTRY_PATH.test(plainPath)) return { place: 'here', resource: resourceAt(plainPath, '') };
  const url = parseUrl(reference);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return { place: 'nowhere' };

  const here = pathUnder(url, network.baseUrl);
  if (here !== undefined) {
    const isRegistry = /^\/trusted-(issuers|schemas)-registry\//.test(here);
    if (isRegistry) return { place: 'here', resource: resourceAt(here, url.search) };
  }
  const resource = resourceAt(url.pathname.replace(/^.*?(?=\/trusted-\w+-registry\/)/, ''), url.search);
  const other = network.otherNetworks?.find(({ baseUrl }) => pathUnder(url, baseUrl) !== undefined)?.name;
  const name = here === undefined ? (other ?? EBSI_HOSTS.get(url.host)) : undefined;
  return name ? { place: 'other-network', network: name, resource } : { place: 'outside', host: url.host, resource };
}

function locateEbsiUri(uri: string, network: TrustNetwork): Located {
  const [, named, service, path, search = ''] = /^ebsi:(?:([\w-]+):)?([\w-]+):(\/[^?#]*)(\?[^#]*)?/.exec(uri) ?? [];
  if (!service || !path) return { place: 'nowhere' };
  // The URL parser resolves dot segments, so that none reaches a request.
  const url = new URL(`https://registry.invalid/${service}/v0${path}${search}`);
  const resource = resourceAt(url.pathname, url.search);
  const ebsiName = EBSI_HOSTS.get(new URL(network.baseUrl).host);
  // A private network is its own production.
  const isHere = ebsiName ? (named ?? 'production') === ebsiName : named === undefined || named === network.name;
  return isHere ? { place: 'here', resource } : { place: 'other-network', network: named ?? 'production', resource };
}

function parseUrl(text: string): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}

const originOf = ({ origin }: URL): string => origin.replace(/\/\/localhost(?=:|$)/, '//127.0.0.1');

const bases = boundedCache<{ origin?: string; path: string }>({ entries: 64 });

function readBase(baseUrl: string): { origin?: string; path: string } {
  const base = parseUrl(baseUrl);
  return { origin: base && originOf(base), path: base?.pathname.replace(/\/$/, '') ?? '' };
}

function pathUnder(url: URL, baseUrl: string): string | undefined {
  const { origin, path } = bases.remember(baseUrl, readBase);
  const { pathname } = url;
  return originOf(url) === origin && pathname.startsWith(`${path}/`) ? pathname.slice(path.length) : undefined;
}

function resourceAt(path: string, search: string): RegistryResource | undefined {
  if (/^\/trusted-schemas-registry\/v\d+\/schemas\//.test(path)) {
    const id = schemaIdOf(path);
    return id ? { kind: 'schema', id } : undefined;
  }
  const [, issuer = '', list, rawId = '', rest = ''] =
    /^\/trusted-issuers-registry\/v\d+\/issuers\/([^/]+)\/(attributes|proxies)\/(\w+)(?:\/(.*))?$/.exec(path) ?? [];
  const did = issuer.replace(/%3a/gi, ':');
  const id = normaliseAttributeId(rawId);
  if (!id || !isLegalEntityDid(did)) return undefined;
  if (list === 'attributes') return rest === '' ? { kind: 'attribute', did, id } : undefined;
  return rest === '' ? undefined : { kind: 'status-list', did, proxyId: `0x${id}`, path: rest + search };
}
