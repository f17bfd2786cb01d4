import type { StatusPurpose } from '@trust/status/bitstring';

export const fileNameOf = (listId: string, purpose: StatusPurpose): string => `${listId}-${purpose}.jwt`;

export function parseFileName(name: string): { listId: string; purpose: StatusPurpose } | undefined {
  const [, listId, written] = /^([\da-f]{16})-(\w+)\.jwt$/.exec(name) ?? [];
  const purpose = PURPOSES.find((known) => known === written);
  return listId && purpose ? { listId, purpose } : undefined;
}

export const PURPOSES = ['revocation', 'suspension'] as const;
