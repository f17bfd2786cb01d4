import type { ErrorTable } from './definition';

export const ledgerErrors = {} as const satisfies ErrorTable;
