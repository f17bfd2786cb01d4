import { TrustdeskError } from '@shared/errors/index';
import { serviceTitle, type ApiVersions, type Service } from '@shared/network';
import { methodName, type Contract } from './contract';

export const allContracts: Contract[] = Object.values(
  import.meta.glob<Contract[]>('./tables/*.ts', { import: 'contracts', eager: true }),
).flat();

export function contractOf(service: Service, version: string): Contract {
  const contract = allContracts.find((known) => known.service === service && known.version === version);
  if (contract) return contract;
  throw new TrustdeskError('METHOD_UNSUPPORTED', `Trustdesk cannot write to ${serviceTitle(service, version)}.`);
}

export function offersMethod(versions: ApiVersions, service: Service, method: string): boolean {
  return allContracts.some(
    (contract) =>
      contract.service === service &&
      contract.version === versions[service] &&
      contract.methods.some((known) => methodName(known) === method),
  );
}
