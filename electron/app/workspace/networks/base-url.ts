import { TrustdeskError } from '@shared/errors/index';
import { environmentOf, generationOf, SERVICE_NAMES, servicePath, SERVICES, type ApiVersions } from '@shared/network';
import { sha256 } from '@trust/sha256';

const API_PATHS = Object.values(SERVICES).map(({ path }) => path);
const CORE_PATHS = SERVICE_NAMES.map((service) => servicePath(service, 'core'));
const API_ROUTE = new RegExp(`(/(${API_PATHS.join('|')})/v\\d+|${CORE_PATHS.join('|')})(/.*)?$|/v1/?$`);

export const looksLikeUrl = (text: string): boolean => text.includes('://');

/** The one spelling of a base URL. The address of any of its APIs stands for it too. */
export function readBaseUrl(text: string): string {
  const refuse = (why: string): TrustdeskError =>
    new TrustdeskError('NETWORK_UNKNOWN', why, { remedy: 'Give a base URL such as https://api-pilot.ebsi.eu.' });
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw refuse('A base URL starts with https:// or http://, then a host.');
  if (url.username || url.password) throw refuse('A base URL cannot hold a user name or a password.');
  const path = url.pathname.replace(API_ROUTE, '');
  if (path === url.pathname && (url.search || url.hash)) throw refuse('A base URL has no query and no fragment.');
  return url.origin + path.replace(/\/+$/, '');
}

/** Names a network's folder. Profiles for the same registries share it, and two generations never do. */
export function networkId(baseUrl: string, versions: ApiVersions): string {
  const environment = environmentOf({ baseUrl });
  if (environment) return `core-${environment}`;
  const generation = generationOf(versions);
  const host = new URL(baseUrl).hostname.replace(/[^a-z\d]+/g, '-').slice(0, 40);
  const digest = sha256(baseUrl).slice(0, 12);
  return `${host}-${digest}${generation === 'current' ? '' : `-${generation}`}`;
}
