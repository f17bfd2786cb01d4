import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { ListedNode } from '@ebsi/nodes/environments';
import { NodePool } from '@ebsi/nodes/node-pool';
import { HttpClient } from '@net/http-client';
import { TrustdeskError } from '@shared/errors/index';
import type { Environment } from '@shared/network';
import { sha256Bytes } from '@trust/sha256';
import type { Context } from '../context';
import { isFresh, nodeListInForce, type HeldNodeList } from './node-list';

const CORE_REQUESTS_A_SECOND = 20;

/** Touched when the node fails. */
const failureMark = (home: string, url: string): string => path.join(home, 'cache', 'failed-nodes', new URL(url).host);

/** Each workspace has an order of its own, which spreads the load. A node goes last when it fails. */
function inOrder(home: string, nodes: ListedNode[]): ListedNode[] {
  return nodes
    .map((node) => ({
      node,
      failedAt: statSync(failureMark(home, node.url), { throwIfNoEntry: false })?.mtimeMs ?? 0,
      rank: sha256Bytes(home + node.url).readUInt32BE(),
    }))
    .sort((a, b) => a.failedAt - b.failedAt || a.rank - b.rank)
    .map(({ node }) => node);
}

function markFailed(home: string, url: string): void {
  try {
    mkdirSync(path.dirname(failureMark(home, url)), { recursive: true });
    writeFileSync(failureMark(home, url), '');
  } catch {
    // The next process then meets the failure itself.
  }
}

/** Requests to the nodes that the signed list names for an environment. */
export function environmentClient(context: Context, environment: Environment): NodePool {
  const { home, env, network } = context;
  let known: { held: HeldNodeList; nodes: ListedNode[] } | undefined;
  let reading: Promise<ListedNode[]> | undefined;

  async function readNodes(): Promise<ListedNode[]> {
    const held = await nodeListInForce(context);
    const listed = held.list.environments[environment];
    if (!listed)
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `The Trusted Nodes List names no node of ${environment}.`);
    known = { held, nodes: inOrder(home, listed) };
    return known.nodes;
  }

  return new NodePool({
    baseUrl: network.baseUrl,
    nodes: async () =>
      known && isFresh(known.held, context.now())
        ? known.nodes
        : (reading ??= readNodes().finally(() => (reading = undefined))),
    connect: (url) => new HttpClient(url, { env, requestsPerSecond: CORE_REQUESTS_A_SECOND }),
    onFailed: (url) => markFailed(home, url),
  });
}
