import { isObject, textOf } from '@trust/json';

export interface Receipt {
  hash: string;
  succeeded: boolean;
  block: number;
  from?: string;
  to?: string;
  /** ABI-encoded. Only a node that executed the block has it. */
  revertData?: string;
}

/** A quantity as nodes and APIs of any age spell it: `0x2a`, `0x002a`, `"42"` or 42. */
export function readQuantity(value: unknown): number | undefined {
  const spelt = typeof value === 'number' || (typeof value === 'string' && /^(0x[\da-f]+|\d+)$/i.test(value));
  return spelt && Number.isSafeInteger(Number(value)) && Number(value) >= 0 ? Number(value) : undefined;
}

export function readReceipt(value: unknown): Receipt | undefined {
  if (!isObject(value) || typeof value.transactionHash !== 'string') return undefined;
  const status = typeof value.status === 'boolean' ? Number(value.status) : readQuantity(value.status);
  const block = readQuantity(value.blockNumber);
  if ((status !== 0 && status !== 1) || block === undefined) return undefined;
  return {
    hash: value.transactionHash.toLowerCase(),
    succeeded: status === 1,
    block,
    from: textOf(value.from),
    to: textOf(value.to),
    revertData: textOf(value.revertReason),
  };
}
