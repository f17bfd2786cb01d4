import { TrustdeskError } from '@shared/errors/index';
import { serviceTitle, type Service } from '@shared/network';
import type { Contract } from './contract';
import { contracts as didRegistry } from './tables/did-registry';
import { contracts as issuersRegistry } from './tables/issuers-registry';
import { contracts as policiesRegistry } from './tables/policies-registry';
import { contracts as schemasRegistry } from './tables/schemas-registry';
import { contracts as timestamp } from './tables/timestamp';
import { contracts as trackAndTrace } from './tables/track-and-trace';

export const allContracts: Contract[] = [
  didRegistry,
  issuersRegistry,
  policiesRegistry,
  schemasRegistry,
  timestamp,
  trackAndTrace,
].flat();

export function contractOf(service: Service, version: string): Contract {
  const contract = allContracts.find((known) => known.service === service && known.version === version);
  if (contract) return contract;
  throw new TrustdeskError('METHOD_UNSUPPORTED', `Trustdesk cannot write to ${serviceTitle(service, version)}.`);
}
