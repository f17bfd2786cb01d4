import type { GatewayConfig } from '@app/gateway/config/load';
import { issuersList, registryEntryOf } from '@app/gateway/issuers-list/issuers-list';
import { Recent, REPLICA_LAG_MS } from '@app/gateway/recent';
import type { Context } from '@app/workspace/context';
import { outsideOf } from '@app/workspace/outside';
import { messageOf } from '@shared/errors/index';
import type { Outside, OutsideAnswer, OutsideRequest } from '@trust/evidence';
import { OWN_LIST_URL } from './scope-policy';

const LONGEST_KEY = 4096;

const isFound = (answer: OutsideAnswer): boolean => answer.state === 'answered' && answer.status === 200;
const isDenied = (answer: OutsideAnswer): boolean => answer.state === 'answered' && [401, 403].includes(answer.status);
const unavailable = (error: unknown): OutsideAnswer => ({ state: 'unavailable', reason: messageOf(error) });

async function ownList(context: Context): Promise<Outside> {
  const list = await issuersList(context);
  const recent = new Recent<OutsideAnswer>(REPLICA_LAG_MS);
  list.onChange.add(() => recent.forget());

  async function read(url: string): Promise<OutsideAnswer> {
    const did = /\/v4\/issuers\/(.*)$/s.exec(url)?.[1] ?? '';
    const issuer = await list.documents.find(decodeURIComponent(did));
    const now = context.now();
    const body = issuer ? JSON.stringify(registryEntryOf(issuer, now)) : '';
    return { state: 'answered', status: issuer ? 200 : 404, body, source: 'outside', obtainedAt: now.toISOString() };
  }
  return { request: ({ url }) => recent.get(url, () => read(url)).catch(unavailable) };
}

/** The lists and registries that the operator named. Only "yes" is remembered for long, so a new issuer counts at once. */
export async function openLists(context: Context, config: GatewayConfig): Promise<Outside> {
  const { tirCacheExpiry, tilCacheExpiry, allowedHosts, statusListHttpTimeout } = config.verifier;
  const own = await ownList(context);
  const outside = outsideOf(context, allowedHosts, { timeoutMs: statusListHttpTimeout * 1000 });
  const machine = config.m2m.authEnabled
    ? await (await import('./machine-login')).openMachineLogin(context, config) // jsonld
    : undefined;
  const recent = new Recent(Math.min(tirCacheExpiry, tilCacheExpiry) * 1000, isFound);

  async function ask(request: OutsideRequest): Promise<OutsideAnswer> {
    const answer = await outside.request(request);
    return machine && isDenied(answer) && !request.body ? machine.request(request).catch(unavailable) : answer;
  }

  return {
    request(request) {
      if (request.url.startsWith(`${OWN_LIST_URL}/`)) return own.request(request);
      const key = request.body ? `${request.url} ${JSON.stringify(request.body)}` : request.url;
      return key.length > LONGEST_KEY ? ask(request) : recent.get(key, () => ask(request));
    },
  };
}
