import { setTimeout as sleep } from 'node:timers/promises';
import { isTimeout } from '@net/errors';
import type { HttpReply } from '@net/transport';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { getOrMake } from '@shared/maps';
import { servicePath } from '@shared/network';
import { isOutage, unexpectedStatus } from '../http-errors';
import type { NetworkClient, NetworkRequest } from '../network-client';
import type { ListedNode } from './environments';

export interface PoolOptions {
  /** The profile's base URL, such as `ebsi:preprod`. */
  baseUrl: string;
  /** The environment's nodes in the list that is in force, in the order in which to try them. */
  nodes(): Promise<ListedNode[]>;
  connect(url: string): NetworkClient;
  /** Told of a node that failed where another did not, so that a later process need not wait for it again. */
  onFailed?(url: string): void;
  /** The pauses before two nodes that differ are asked again. Together, they are the lag that is allowed. */
  lagPausesMs?: number[];
}

interface NodeReply {
  node: ListedNode;
  reply: HttpReply;
}

export const NODES_TRIED = 3;
const LAG_PAUSES_MS = [500, 1500, 4000];

// One operator's firewall answers 403 with a page of its own.
const isFailure = ({ status }: HttpReply): boolean =>
  (status >= 300 && status < 400) || [403, 408, 429].includes(status) || status >= 500;

const nameOf = ({ url, organisation }: ListedNode): string => `${new URL(url).host} (${organisation})`;

/** The nodes of one environment, as one network. It stays with a node until that fails. */
export class NodePool implements NetworkClient {
  readonly #clients = new Map<string, NetworkClient>();
  /** Oldest failure first. */
  readonly #failed = new Set<string>();

  constructor(private readonly options: PoolOptions) {}

  async node(): Promise<string> {
    const [first] = await this.#nodes();
    return (first as ListedNode).url;
  }

  async request(request: NetworkRequest): Promise<HttpReply> {
    const { baseUrl } = this.options;
    const nodes = await this.#nodes();
    // The sandbox's base URL is that of its first node too, and there stands for the whole network.
    const named = nodes.find(({ url }) => url !== baseUrl && request.url.startsWith(`${url}/`));
    const path = request.url.slice((named?.url ?? baseUrl).length);
    if (!named && !request.url.startsWith(`${baseUrl}/`)) {
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `${new URL(request.url).host} is not in the Trusted Nodes List.`);
    }
    // What proves who we are was made for one node, and another could replay it there.
    const isForOneNode =
      'authorization' in (request.headers ?? {}) || path.startsWith(`${servicePath('authorisation', 'core')}/`);
    if (named || isForOneNode) return this.#askOnly(named ?? (nodes[0] as ListedNode), path, request);
    return request.agreeOn
      ? this.#confirmed(nodes, path, request, request.agreeOn)
      : (await this.#askAny(nodes, path, request)).reply;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#clients.values()].map((client) => client.close()));
  }

  async #nodes(): Promise<ListedNode[]> {
    const failed = [...this.#failed];
    return (await this.options.nodes()).toSorted((a, b) => failed.indexOf(a.url) - failed.indexOf(b.url));
  }

  #putLast({ url }: ListedNode): void {
    if (!this.#failed.delete(url)) this.options.onFailed?.(url);
    this.#failed.add(url);
  }

  #ask({ url }: ListedNode, path: string, request: NetworkRequest): Promise<HttpReply> {
    const client = getOrMake(this.#clients, url, () => this.options.connect(url));
    return client.request({ ...request, url: url + path });
  }

  async #askOnly(node: ListedNode, path: string, request: NetworkRequest): Promise<HttpReply> {
    try {
      const reply = await this.#ask(node, path, request);
      if (isFailure(reply)) this.#putLast(node);
      return reply;
    } catch (error) {
      if (isOutage(error)) this.#putLast(node);
      throw error;
    }
  }

  /** A failure that every node shares, such as that of an issuer's host behind the proxy, is held against none. */
  async #askAny(nodes: ListedNode[], path: string, request: NetworkRequest): Promise<NodeReply> {
    const tried = nodes.slice(0, NODES_TRIED);
    const faults: string[] = [];
    let failure: NodeReply | undefined;
    for (const [index, node] of tried.entries()) {
      try {
        const reply = await this.#ask(node, path, request);
        if (!isFailure(reply)) {
          tried.slice(0, index).forEach((failed) => this.#putLast(failed));
          return { node, reply };
        }
        failure = { node, reply };
      } catch (error) {
        // Every node would wait as long for the same issuer's host.
        if (!isOutage(error) || (request.isRelayed && isTimeout(error.cause))) throw error;
        faults.push(messageOf(error));
      }
    }
    if (failure && faults.length === 0) return failure;
    if (failure) faults.push(unexpectedStatus(nameOf(failure.node), failure.reply).message);
    // The next request tries others, since the list may be longer than one request can wait for.
    tried.forEach((failed) => this.#putLast(failed));
    throw new TrustdeskError('NETWORK_UNAVAILABLE', `No node answered. ${faults.join(' ')}`);
  }

  /** Replies are unsigned, so one operator alone could hide a revocation. */
  async #confirmed(
    nodes: ListedNode[],
    path: string,
    request: NetworkRequest,
    agreeOn: (reply: HttpReply) => string,
  ): Promise<HttpReply> {
    const first = await this.#askAny(nodes, path, request);
    if (isFailure(first.reply)) return first.reply;
    const others = (await this.#nodes()).filter(({ organisation }) => organisation !== first.node.organisation);
    const unconfirmed = (why: string): TrustdeskError =>
      new TrustdeskError('NETWORK_UNAVAILABLE', `No second operator confirmed what ${nameOf(first.node)} says. ${why}`);
    if (others.length === 0) throw unconfirmed('The list names no other.');
    const second = await this.#askAny(others, path, request).catch((error: unknown) => {
      throw isOutage(error) ? unconfirmed(error.message) : error;
    });
    if (isFailure(second.reply)) throw unconfirmed(unexpectedStatus(nameOf(second.node), second.reply).message);

    const stateOf = (reply: HttpReply): string | number => (reply.status === 200 ? agreeOn(reply) : reply.status);
    let [one, other] = [first.reply, second.reply];
    for (const pause of this.options.lagPausesMs ?? LAG_PAUSES_MS) {
      if (stateOf(one) === stateOf(other)) break;
      await sleep(pause, undefined, { signal: request.signal });
      [one, other] = await Promise.all([this.#ask(first.node, path, request), this.#ask(second.node, path, request)]);
    }
    if (stateOf(one) === stateOf(other)) return one;
    // Which of the two is wrong cannot be told, so a later request asks neither.
    [first.node, second.node].forEach((node) => this.#putLast(node));
    throw new TrustdeskError(
      'NETWORK_UNAVAILABLE',
      `Two operators disagree about it: ${nameOf(first.node)} and ${nameOf(second.node)}.`,
      {
        remedy: 'Try again, which asks other nodes. If it goes on, tell both operators.',
      },
    );
  }
}
