import type { ErrorTable } from './definition';

export const gatewayErrors = {} as const satisfies ErrorTable;
