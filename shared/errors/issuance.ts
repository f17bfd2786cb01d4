import type { ErrorTable } from './definition';

export const issuanceErrors = {} as const satisfies ErrorTable;
