import { serviceTitle, serviceUrl, type Endpoint, type Service } from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { unexpectedStatus, unusableReply } from './http-errors';
import type { NetworkClient } from './network-client';
import { readPage, type PageReply } from './replies';
import type { HttpReply } from './transport';

export const PAGE_SIZE = 50;
const MAX_PAGES = 10_000;

export interface ReadOptions {
  signal?: AbortSignal;
  accept?: string;
}

/** A 404 counts only if the registry sent it: one from a proxy, or for an unknown route, says nothing of the record. */
function saysAbsent({ status, body }: HttpReply): boolean {
  if (status !== 404) return false;
  const problem = parseJson(body);
  if (!isObject(problem)) return false;
  return ![problem.detail, problem.message].some((text) => /^(Cannot (GET|HEAD) |Route )/.test(String(text)));
}

/** Reads from any of a network's APIs. Undefined means "absent"; no usable answer is an `unavailable` error. */
export class RestClient {
  constructor(
    readonly network: Endpoint,
    readonly http: NetworkClient,
  ) {}

  titleOf(service: Service): string {
    return serviceTitle(service, this.network.versions[service]);
  }

  async text(service: Service, path: string, { signal, accept }: ReadOptions = {}): Promise<string | undefined> {
    const url = serviceUrl(this.network, service) + path;
    const reply = await this.http.request({ url, signal, headers: { accept: accept ?? 'application/json' } });
    if (reply.status === 200) return reply.body;
    if (saysAbsent(reply)) return undefined;
    throw unexpectedStatus(this.titleOf(service), reply);
  }

  /** `read` checks the reply's shape, and gives undefined if it is wrong. */
  async json<T>(
    service: Service,
    path: string,
    read: (value: unknown) => T | undefined,
    options?: ReadOptions,
  ): Promise<T | undefined> {
    const text = await this.text(service, path, options);
    if (text === undefined) return undefined;
    const value = read(parseJson(text));
    if (value === undefined) throw unusableReply(this.titleOf(service));
    return value;
  }

  /** Pages count from 1. */
  page<Item>(
    service: Service,
    path: string,
    page: number,
    readItem: (item: Record<string, unknown>) => Item | undefined,
    options?: ReadOptions,
  ): Promise<PageReply<Item> | undefined> {
    const query = `${path.includes('?') ? '&' : '?'}page[after]=${page}&page[size]=${PAGE_SIZE}`;
    return this.json(service, path + query, (value) => readPage(value, page, readItem), options);
  }

  async list<Item>(
    service: Service,
    path: string,
    readItem: (item: Record<string, unknown>) => Item | undefined,
    options?: ReadOptions,
  ): Promise<Item[] | undefined> {
    const items: Item[] = [];
    for (let number = 1; number <= MAX_PAGES; number++) {
      const page = await this.page(service, path, number, readItem, options);
      if (!page && number === 1) return undefined;
      if (!page) break;
      items.push(...page.items);
      if (page.isLast) return items;
    }
    throw unusableReply(this.titleOf(service));
  }
}
