import { Interface } from 'ethers/abi';
import type { FastifyInstance } from 'fastify';
import { sandboxContractAddress } from '@ebsi/contracts/deployments';
import type { Service } from '@shared/network';
import type { Query } from '../http/paging';
import { reads } from '../http/parameters';
import { Problem } from '../problem';
import type { DeployedRegistry } from '../rpc/deployed-registry';

const addressOf = (service: Service): string => sandboxContractAddress(service, 'core');

function abiOf({ contract, readable, sandbox }: DeployedRegistry): unknown {
  const altered = (abi: string): string =>
    abi.startsWith(`${sandbox.faults.current.alterAbi}(`) ? abi.replace(/\)$/, ', uint256 added)') : abi;
  const abi = new Interface([
    ...contract.methods.map(({ abi }) => `function ${altered(abi)}`),
    ...Object.keys(contract.errors ?? {}).map((signature) => `error ${signature}`),
    ...readable.fragments,
  ]);
  return JSON.parse(abi.formatJson());
}

/** What each of Core's registries says of its contract. The sandbox has one instance of each. */
export function contractRoutes(app: FastifyInstance, deployed: DeployedRegistry): void {
  const get = reads(app, deployed.sandbox);
  const { service } = deployed.registry;
  const contractAddress = deployed.address;

  app.addHook('preHandler', async (request) => {
    const { contractAddress: wanted = contractAddress, ...rest } = request.query as Query;
    if (wanted !== contractAddress) {
      const detail = `No contract is deployed at address ${wanted}`;
      throw new Problem(400, 'Invalid Contract Address', detail, 'invalid-contract-address');
    }
    request.query = rest;
  });

  get('/abi', () => ({ contractAddress, abi: abiOf(deployed) }));

  get('/details', () => ({
    didRegistryContract: service === 'issuersRegistry' ? addressOf('didRegistry') : undefined,
    policiesRegistryContract: service === 'policiesRegistry' ? undefined : addressOf('policiesRegistry'),
    contractAddress,
  }));
}
