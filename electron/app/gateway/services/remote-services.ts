import { z } from 'zod';
import type { Context } from '@app/workspace/context';
import { askConfigured } from '@app/workspace/operator-http';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Service } from '@shared/gateway/service';
import { withoutTrailingSlash } from '@shared/text';
import { idOf, parseJson } from '@trust/json';
import type { GatewayConfig } from '../config/load';
import { parseService } from './check-service';

const PAGE_SIZE = 100;
const MAX_PAGES = 100;

const ServicePage = z.object({ total: z.int().optional(), services: z.array(z.unknown()).nullable() });

export interface RemoteServices {
  services: Service[];
  /** The ids of those that cannot be used. */
  refused: string[];
  /** What was left out, and why. */
  faults: string[];
}

type Waivable = GatewayConfig['configRepo']['mayDisable'];

/** A configuration service writes `enabled: false` also where nobody chose it. Gives the checks that were kept on. */
function keepChecksOn({ oidcScopes }: Service, mayDisable: Waivable): Waivable {
  const kept = new Set<Waivable[number]>();
  for (const { holderVerification, credentialStatus } of Object.values(oidcScopes).flatMap(
    (scope) => scope.credentials,
  )) {
    if (holderVerification.enabled === false && !mayDisable.includes('holderVerification')) {
      delete holderVerification.enabled;
      kept.add('holderVerification');
    }
    if (!credentialStatus.enabled && !mayDisable.includes('credentialStatus')) {
      credentialStatus.enabled = true;
      kept.add('credentialStatus');
    }
  }
  return [...kept];
}

/** Reads every page of a configuration service, or fails as a whole. */
export async function readRemoteServices(
  context: Context,
  endpoint: string,
  mayDisable: Waivable,
): Promise<RemoteServices> {
  const written: unknown[] = [];
  for (let page = 0; ; page++) {
    const url = `${withoutTrailingSlash(endpoint)}/service?page=${page}&pageSize=${PAGE_SIZE}`;
    const { status, body } = await askConfigured(context, { url, headers: { accept: 'application/json' } });
    const answer = status === 200 ? ServicePage.safeParse(parseJson(body)).data : undefined;
    if (!answer || page === MAX_PAGES) {
      const reason = answer
        ? `has more than ${MAX_PAGES * PAGE_SIZE} services`
        : `gave no list of services (HTTP ${status})`;
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `${new URL(url).host} ${reason}.`, {
        remedy: 'Check configRepo.configEndpoint.',
      });
    }
    const found = answer.services ?? [];
    written.push(...found);
    if (found.length === 0 || (answer.total === undefined ? found.length < PAGE_SIZE : written.length >= answer.total))
      break;
  }

  const result: RemoteServices = { services: [], refused: [], faults: [] };
  for (const value of written) {
    const id = idOf(value);
    const what = `The remote service ${id ?? 'without an id'}`;
    try {
      const service = parseService(value, what);
      for (const check of keepChecksOn(service, mayDisable)) {
        result.faults.push(`${what} turns ${check} off. It stays on, unless configRepo.mayDisable names it.`);
      }
      result.services.push(service);
    } catch (error) {
      if (id !== undefined) result.refused.push(id);
      result.faults.push(messageOf(error));
    }
  }
  return result;
}
