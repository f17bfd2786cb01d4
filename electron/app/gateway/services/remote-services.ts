import { z } from 'zod';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Service } from '@shared/gateway/service';
import { idOf, parseJson } from '@trust/json';
import type { Context } from '../../context';
import { askConfigured } from '../operator-http';
import { withoutTrailingSlash } from '../urls';
import { parseService } from './check-service';

const PAGE_SIZE = 100;
const MAX_PAGES = 100;

const ServicePage = z.object({ total: z.int().optional(), services: z.array(z.unknown()).nullable() });

export interface RemoteServices {
  services: Service[];
  /** What was left out, and why. */
  faults: string[];
}

/** Reads every page of a configuration service, or fails as a whole. */
export async function readRemoteServices(context: Context, endpoint: string): Promise<RemoteServices> {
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

  const result: RemoteServices = { services: [], faults: [] };
  for (const value of written) {
    try {
      const what = `The remote service ${idOf(value) ?? 'without an id'}`;
      result.services.push(parseService(value, what, (notice) => result.faults.push(notice)));
    } catch (error) {
      result.faults.push(messageOf(error));
    }
  }
  return result;
}
