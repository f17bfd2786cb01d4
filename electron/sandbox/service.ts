import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import { createApis } from './apis';
import { AccessTokens } from './authorisation/access-tokens';
import { answerControl, type ControlActions } from './control/answer';
import { FaultPlan } from './control/faults';
import { generateIssuers } from './planting/generated-issuers';
import { ensureGenesis, supportOfficeOf } from './planting/genesis';
import { plant, Planting } from './planting/plant';
import { baseUrlOf, type Instance, type InstanceFolder } from './process/instance';
import { CONTROL_PATH } from './process/protocol';
import { Sandbox } from './sandbox';

export interface Service {
  handle(request: IncomingMessage, response: ServerResponse): void;
  close(): void;
}

/** All that the daemon serves: EBSI's APIs for anyone, and the control routes for its own workspace. */
export async function openService(folder: InstanceFolder, instance: Instance, exit: () => void): Promise<Service> {
  const sandbox = new Sandbox(folder.ledgerFile, baseUrlOf(instance), instance.settings);
  await ensureGenesis(sandbox);
  const tokens = await AccessTokens.open(sandbox);
  let apis = await createApis(sandbox, tokens);

  const actions: ControlActions = {
    genesis() {
      const { organisation, attributeId } = supportOfficeOf(sandbox);
      const keys = { secp256k1: organisation.secp256k1.privateJwk, p256: organisation.p256.privateJwk };
      return { did: organisation.did, keys, attributeId };
    },
    seed: () => sandbox.seed,
    async reload() {
      sandbox.settings = folder.read()?.settings ?? sandbox.settings;
      apis = await createApis(sandbox, tokens);
    },
    generate: (total, task) => generateIssuers(sandbox, z.int().min(0).parse(total), task),
    plant: (plantings) => plant(sandbox, ...z.array(Planting).parse(plantings)),
    faults(plan) {
      sandbox.faults.set(FaultPlan.parse(plan));
      if (sandbox.faults.current.readLagMs === 0) sandbox.catchUp();
      sandbox.node.mine();
    },
    'expire-tokens': () => tokens.expireAll(),
    'empty-pool': () => sandbox.node.emptyPool(),
    'start-counting': () => sandbox.faults.startCounting(),
    counts: () => sandbox.faults.counts,
    refused: () => sandbox.faults.refused,
    stop: (_input, { signal }) => signal.addEventListener('abort', exit),
  };

  return {
    handle(request, response) {
      if (request.url?.startsWith(`${CONTROL_PATH}/`)) void answerControl(actions, instance.secret, request, response);
      else apis.routing(request, response);
    },
    close: () => sandbox.close(),
  };
}
