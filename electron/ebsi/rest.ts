import { TrustdeskError } from '@shared/errors/index';
import { serviceTitle, serviceUrl, type Endpoint, type Service } from '@shared/network';
import { parseJson, sortedJson } from '@trust/json';
import type { ListPage } from '@trust/records';
import { errorFor, saysAbsent, type Doubt } from './absence';
import { shortList, unusableReply } from './http-errors';
import type { NetworkClient, NetworkRequest } from './network-client';
import { readPage } from './replies';

export const PAGE_SIZE = 50;
const MAX_PAGES = 10_000;

export interface ReadOptions {
  signal?: AbortSignal;
}

interface Read extends ReadOptions, Pick<NetworkRequest, 'agreeOn' | 'isRelayed'> {
  accept?: string;
  /** Where the network has several operators, a second one must give the same record. */
  isRevocationState?: boolean;
}

/** Values from tokens end up in paths, and must stay one segment. */
export function segment(value: string): string {
  if (/^\.{0,2}$/.test(value)) throw new TrustdeskError('REPLY_UNUSABLE', 'An identifier is empty or only dots.');
  return encodeURIComponent(value.replace(/\p{Cs}/gu, '\uFFFD')).replaceAll('%3A', ':');
}

/** Reads from any of a network's APIs. Undefined: the node says "absent", which only `confirmed` makes a fact. */
export class RestClient {
  constructor(
    readonly network: Endpoint,
    readonly http: NetworkClient,
  ) {}

  titleOf(service: Service): string {
    return serviceTitle(service, this.network.versions[service]);
  }

  about(service: Service, what: string): Omit<Doubt, 'exists'> {
    return { registry: this.titleOf(service), what };
  }

  async text(
    service: Service,
    path: string,
    { signal, accept, agreeOn, isRelayed }: Read = {},
  ): Promise<string | undefined> {
    const url = serviceUrl(this.network, service) + path;
    const headers = { accept: accept ?? 'application/json' };
    const reply = await this.http.request({ url, signal, headers, agreeOn, isRelayed });
    if (reply.status === 200) return reply.body;
    if (saysAbsent(reply)) return undefined;
    throw errorFor(this.titleOf(service), reply);
  }

  /** `read` checks the reply's shape, and gives undefined if it is wrong. */
  async json<T>(
    service: Service,
    path: string,
    read: (value: unknown) => T | undefined,
    options?: Read,
  ): Promise<T | undefined> {
    const agreeOn: Read['agreeOn'] = options?.isRevocationState
      ? ({ body }) => sortedJson(read(parseJson(body)) ?? null)
      : undefined;
    const text = await this.text(service, path, { ...options, agreeOn });
    if (text === undefined) return undefined;
    const value = read(parseJson(text));
    if (value === undefined) throw unusableReply(this.titleOf(service));
    return value;
  }

  /** Pages count from 1. One that comes short is asked for again. */
  async page<Item>(
    service: Service,
    path: string,
    page: number,
    readItem: (item: Record<string, unknown>) => Item | undefined,
    options?: Read,
  ): Promise<ListPage<Item> | undefined> {
    const query = `${path.includes('?') ? '&' : '?'}page[after]=${page}&page[size]=${PAGE_SIZE}`;
    const read = () => this.json(service, path + query, (value) => readPage(value, page, readItem), options);
    const first = await read();
    return first?.isShort ? read() : first;
  }

  async list<Item>(
    service: Service,
    path: string,
    readItem: (item: Record<string, unknown>) => Item | undefined,
    options?: Read,
  ): Promise<Item[] | undefined> {
    const items: Item[] = [];
    for (let number = 1; number <= MAX_PAGES; number++) {
      const page = await this.page(service, path, number, readItem, options);
      if (!page && number === 1) return undefined;
      if (!page) break;
      // Other lists may be filtered after they were counted.
      if (page.isShort && options?.isRevocationState) throw shortList(this.titleOf(service));
      items.push(...page.items);
      if (page.isLast) return items;
    }
    throw unusableReply(this.titleOf(service));
  }
}
