import type { FastifyInstance } from 'fastify';
import { sandboxContractAddress } from '@ebsi/contracts/deployments';
import type { Service } from '@shared/network';
import type { Query } from '../http/paging';
import { reads } from '../http/parameters';
import { Problem } from '../http/problem';
import type { Sandbox } from '../sandbox';

const addressOf = (service: Service): string => sandboxContractAddress(service, 'core');

/** What each of Core's registries says of its contract. The sandbox has one instance of each. */
export function contractRoutes(app: FastifyInstance, sandbox: Sandbox, service: Service): void {
  const get = reads(app, sandbox);
  const contractAddress = addressOf(service);

  app.addHook('preHandler', async (request) => {
    const { contractAddress: wanted = contractAddress, ...rest } = request.query as Query;
    if (wanted !== contractAddress) {
      const detail = `No contract is deployed at address ${wanted}`;
      throw new Problem(400, 'Invalid Contract Address', detail, 'invalid-contract-address');
    }
    request.query = rest;
  });

  get('/details', () => ({
    didRegistryContract: service === 'issuersRegistry' ? addressOf('didRegistry') : undefined,
    policiesRegistryContract: service === 'policiesRegistry' ? undefined : addressOf('policiesRegistry'),
    contractAddress,
  }));
}
