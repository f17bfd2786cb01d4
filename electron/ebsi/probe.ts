import {
  CURRENT_VERSIONS,
  GENERATIONS,
  generationOf,
  SERVICES,
  type ApiVersions,
  type Generation,
  type Service,
} from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { isTransient, type HttpClient, type Patience } from './http-client';
import { unexpectedStatus } from './http-errors';
import type { HttpReply } from './transport';

/** Nobody's: its subject is sixteen zero bytes. */
const ABSENT_DID = 'did:ebsi:zYcVfxkQb6JRzqk5kF2tNLw';

/** A read that needs no token; and, for servers without that list, a record whose absence is worded distinctly. */
const PROBES: Record<Exclude<Service, 'ledger'>, { list: string; absent?: [path: string, title: RegExp] }> = {
  authorisation: { list: '/.well-known/openid-configuration' },
  didRegistry: { list: '/identifiers?page[size]=1', absent: [`/identifiers/${ABSENT_DID}`, /"Identifier /i] },
  issuersRegistry: { list: '/issuers?page[size]=1', absent: [`/issuers/${ABSENT_DID}`, /"Issuer /i] },
  schemasRegistry: { list: '/schemas?page[size]=1', absent: [`/schemas/0x${'0'.repeat(64)}`, /"Schema /i] },
  policiesRegistry: { list: '/policies?page[size]=1' },
  timestamp: { list: '/hash-algorithms?page[size]=1' },
  trackAndTrace: { list: '/documents?page[size]=1' },
};

export type ProbedService = keyof typeof PROBES;
export const PROBED_SERVICES = Object.keys(PROBES) as ProbedService[];

export interface Prober extends Patience {
  http: HttpClient;
  baseUrl: string;
  signal?: AbortSignal;
}

/** Whether the server has this version of an API. It throws if that cannot be told just now. */
export async function probe(
  { http, baseUrl, ...options }: Prober,
  service: ProbedService,
  version: string,
): Promise<{ served: boolean; reply: HttpReply }> {
  const get = async (path: string): Promise<HttpReply> => {
    const url = `${baseUrl}/${SERVICES[service].path}/${version}${path}`;
    const reply = await http.request({ ...options, url, headers: { accept: '*/*' } });
    if (isTransient(reply) && reply.status !== 501) throw unexpectedStatus(new URL(url).host, reply);
    return reply;
  };
  const { list, absent } = PROBES[service];
  const reply = await get(list);
  const value = reply.status === 200 ? parseJson(reply.body) : undefined;
  if (isObject(value) && (Array.isArray(value.items) || typeof value.issuer === 'string'))
    return { served: true, reply };
  if (!absent) return { served: false, reply };
  const record = await get(absent[0]);
  return { served: record.status === 404 && absent[1].test(record.body), reply };
}

async function firstServed(prober: Prober, service: ProbedService, preferred: string): Promise<string | undefined> {
  for (const version of new Set([preferred, ...SERVICES[service].versions])) {
    if ((await probe(prober, service, version)).served) return version;
  }
  return undefined;
}

export interface Detection {
  versions: ApiVersions;
  /** False if a registry did not answer, so that its version is a guess. */
  certain: boolean;
}

/**
 * The versions that a base URL serves; undefined if it has no registry at all. Versions that were used before are
 * kept while they are served, and a version that fails just now is never taken for absent: the other generation
 * holds other data.
 */
export async function detectVersions(prober: Prober, earlier = CURRENT_VERSIONS): Promise<Detection | undefined> {
  const issuers = await firstServed(prober, 'issuersRegistry', earlier.issuersRegistry);
  const dids = issuers ? undefined : await firstServed(prober, 'didRegistry', earlier.didRegistry);
  if (!issuers && !dids) return undefined;
  const older = GENERATIONS.older;
  const generation: Generation = issuers === older.issuersRegistry || dids === older.didRegistry ? 'older' : 'current';
  const expected = generation === generationOf(earlier) ? earlier : GENERATIONS[generation];

  // Each generation's registries trust their own Authorisation API only, so that is not looked for.
  const versions: Record<Service, string> = { ...expected };
  let certain = true;
  await Promise.all(
    PROBED_SERVICES.filter((service) => service !== 'authorisation' && service !== 'issuersRegistry').map(
      async (service) => {
        try {
          versions[service] = (await firstServed(prober, service, expected[service])) ?? expected[service];
        } catch {
          certain = false;
        }
      },
    ),
  );
  return { versions: versions as ApiVersions, certain };
}
