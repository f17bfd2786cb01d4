import type { Service } from '@shared/network';
import { methodName, type ContractCall, type ContractMethod } from '../contracts/contract';
import { DOCUMENT_WRITES } from '../documents/visibility';
import type { EbsiReader } from '../reader';
import type { Receipt } from '../receipt';
import { TIMESTAMP_WRITES } from '../timestamps/visibility';

/** These services have readers of their own, which use the contracts' tables. */
const BY_SERVICE: Partial<Record<Service, typeof TIMESTAMP_WRITES>> = {
  timestamp: TIMESTAMP_WRITES,
  trackAndTrace: DOCUMENT_WRITES,
};

/** Whether the network's reads show a mined write yet. */
export async function isVisible(
  method: ContractMethod,
  call: ContractCall,
  reader: EbsiReader,
  receipt: Receipt,
): Promise<boolean> {
  const test = method.isVisible ?? BY_SERVICE[call.service]?.[methodName(method)];
  return (await test?.(call.args, reader, receipt)) ?? true;
}
