import { isTransient } from '@net/backoff';
import type { Timeouts } from '@net/http-client';
import type { HttpReply } from '@net/transport';
import {
  CORE_VERSIONS,
  CURRENT_VERSIONS,
  generationOf,
  GENERATIONS,
  servicePath,
  SERVICES,
  type ApiVersions,
  type Generation,
  type Service,
} from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { unexpectedStatus } from './http-errors';
import type { NetworkClient } from './network-client';

/** Nobody's: its subject is sixteen zero bytes. */
const ABSENT_DID = 'did:ebsi:zYcVfxkQb6JRzqk5kF2tNLw';

interface Probe {
  /** A read that needs no token. */
  list: string;
  /** For servers without that list: a record whose absence is worded distinctly. */
  absent?: [path: string, wording: RegExp];
}

const PROBES = {
  authorisation: { list: '/.well-known/openid-configuration' },
  didRegistry: { list: '/identifiers?page[size]=1', absent: [`/identifiers/${ABSENT_DID}`, /[":]Identifier[ -]/i] },
  issuersRegistry: { list: '/issuers?page[size]=1', absent: [`/issuers/${ABSENT_DID}`, /[":]Issuer[ -]/i] },
  schemasRegistry: { list: '/schemas?page[size]=1', absent: [`/schemas/0x${'0'.repeat(64)}`, /[":]Schema[ -]/i] },
  policiesRegistry: { list: '/policies?page[size]=1' },
  timestamp: { list: '/hash-algorithms?page[size]=1' },
  trackAndTrace: { list: '/documents?page[size]=1' },
} satisfies Record<Exclude<Service, 'ledger'>, Probe>;

export type ProbedService = keyof typeof PROBES;

/** Core reads policies through its ledger, and has no Track and Trace. */
export function probedServices(versions: ApiVersions): ProbedService[] {
  const lacking = generationOf(versions) === 'core' ? ['policiesRegistry', 'trackAndTrace'] : [];
  return (Object.keys(PROBES) as ProbedService[]).filter((service) => !lacking.includes(service));
}

export interface Prober extends Timeouts {
  http: NetworkClient;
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
    const url = baseUrl + servicePath(service, version) + path;
    const reply = await http.request({ ...options, url, headers: { accept: '*/*' } });
    if (isTransient(reply) && reply.status !== 501) throw unexpectedStatus(new URL(await http.node()).host, reply);
    return reply;
  };
  const { list, absent }: Probe =
    service === 'timestamp' && version === 'core' ? { list: '/timestamps?page[size]=1' } : PROBES[service];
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

/** The generation that was in use before is asked for first, and then the newest legacy one. */
async function servedGeneration(prober: Prober, earlier: Generation): Promise<Generation | undefined> {
  for (const service of ['issuersRegistry', 'didRegistry'] as const) {
    for (const generation of new Set<Generation>([earlier, 'current', 'core', 'older'])) {
      if ((await probe(prober, service, GENERATIONS[generation][service])).served) return generation;
    }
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
 * kept while they are served, and a version that fails just now is never taken for absent: another generation
 * holds other data.
 */
export async function detectVersions(prober: Prober, earlier = CURRENT_VERSIONS): Promise<Detection | undefined> {
  const generation = await servedGeneration(prober, generationOf(earlier));
  if (!generation) return undefined;
  if (generation === 'core') return { versions: CORE_VERSIONS, certain: true };
  const expected = generation === generationOf(earlier) ? earlier : GENERATIONS[generation];

  // Each generation's registries trust their own Authorisation API only, so that is not looked for.
  const versions: Record<Service, string> = { ...expected };
  let certain = true;
  await Promise.all(
    probedServices(expected)
      .filter((service) => service !== 'authorisation' && service !== 'issuersRegistry')
      .map(async (service) => {
        try {
          versions[service] = (await firstServed(prober, service, expected[service])) ?? expected[service];
        } catch {
          certain = false;
        }
      }),
  );
  return { versions: versions as ApiVersions, certain };
}
