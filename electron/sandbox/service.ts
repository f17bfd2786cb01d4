import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import type { SecondNode } from '@shared/network';
import { createApis } from './apis';
import { AccessTokens } from './authorisation/access-tokens';
import { FaultPlan } from './chain/faults';
import { answerControl, type ControlActions } from './control/answer';
import { generateIssuers } from './planting/generated-issuers';
import { ensureGenesis } from './planting/genesis';
import { supportOfficeOf } from './planting/organisation';
import { plant, Planting } from './planting/plant';
import { baseUrlOf, type Instance, type InstanceFolder } from './process/instance';
import { CONTROL_PATH } from './process/protocol';
import { Sandbox } from './sandbox';

export interface Service {
  handle(request: IncomingMessage, response: ServerResponse): void;
  close(): void;
}

export interface Daemon {
  /** Has the requests to one more port handled too, and gives that port. */
  openPort(): Promise<number>;
  exit(): void;
}

const SECOND_NODE_FAULTS: Record<SecondNode, FaultPlan> = {
  agrees: {},
  lags: { readLagMs: 3000 },
  lies: { hideRevocations: true },
};

const PeerFaults = z.object({ url: z.string(), plan: FaultPlan });

function applyFaults(sandbox: Sandbox, plan: z.output<typeof FaultPlan>): void {
  if (!sandbox.isCore && BigInt(plan.gasPriceWei) > 0n) {
    throw new TrustdeskError('INVALID_INPUT', 'Gas has a price only on a Core sandbox.', {
      remedy: 'Leave the gas price out, or add --generation core.',
    });
  }
  sandbox.faults.set(plan);
  if (plan.readLagMs === 0) sandbox.catchUp();
  sandbox.node.mine();
}

/** All that the daemon serves: EBSI's APIs for anyone, and the control routes for its own workspace. */
export async function openService(folder: InstanceFolder, instance: Instance, daemon: Daemon): Promise<Service> {
  const sandbox = new Sandbox(folder.ledgerFile, baseUrlOf(instance), instance.settings);
  await ensureGenesis(sandbox);
  const tokens = await AccessTokens.open(sandbox);
  let apis = await createApis(sandbox, tokens);
  const peers = new Map<number, { peer: Sandbox; apis: FastifyInstance }>();
  let second: Sandbox | undefined;

  async function addPeer(): Promise<Sandbox> {
    const port = await daemon.openPort();
    const peer = sandbox.addPeer(baseUrlOf({ port }));
    peers.set(port, { peer, apis: await createApis(peer, tokens) });
    return peer;
  }

  async function settleSecondNode(): Promise<void> {
    const { secondNode } = sandbox.settings;
    if (secondNode) second ??= await addPeer();
    if (second) applyFaults(second, FaultPlan.parse(SECOND_NODE_FAULTS[secondNode ?? 'agrees']));
  }

  await settleSecondNode();

  const actions: ControlActions = {
    genesis() {
      const { organisation, attributeId } = supportOfficeOf(sandbox);
      const keys = { secp256k1: organisation.secp256k1.privateJwk, p256: organisation.p256.privateJwk };
      return { did: organisation.did, keys, attributeId };
    },
    seed: () => sandbox.seed,
    async reload() {
      sandbox.reconfigure(folder.read()?.settings ?? sandbox.settings);
      apis = await createApis(sandbox, tokens);
      await settleSecondNode();
    },
    nodes: () => [sandbox.origin, ...(second && sandbox.settings.secondNode ? [second.origin] : [])],
    generate: (total, task) => generateIssuers(sandbox, z.int().min(0).parse(total), task),
    plant(plantings) {
      sandbox.holdPeers();
      plant(sandbox, ...z.array(Planting).parse(plantings));
      // So that a node which has not seen this is behind by its block number too.
      if (peers.size > 0) sandbox.node.addEmptyBlock();
    },
    faults: (plan) => applyFaults(sandbox, FaultPlan.parse(plan)),
    async 'add-node'(plan) {
      const faults = FaultPlan.parse(plan);
      const peer = await addPeer();
      applyFaults(peer, faults);
      return peer.origin;
    },
    'node-faults'(input) {
      const { url, plan } = PeerFaults.parse(input);
      for (const { peer } of peers.values()) if (peer.origin === url) applyFaults(peer, plan);
    },
    'expire-tokens': () => tokens.expireAll(),
    'empty-pool': () => sandbox.node.emptyPool(),
    'start-counting': () => sandbox.faults.startCounting(),
    counts: () => sandbox.faults.counts,
    refused: () => sandbox.faults.refused,
    stop: (_input, { signal }) => signal.addEventListener('abort', daemon.exit),
  };

  return {
    handle(request, response) {
      if (request.url?.startsWith(`${CONTROL_PATH}/`)) void answerControl(actions, instance.secret, request, response);
      else (peers.get(request.socket.localPort ?? 0)?.apis ?? apis).routing(request, response);
    },
    close: () => sandbox.close(),
  };
}
