import type { ErrorTable } from './definition';

export const notaryErrors = {} as const satisfies ErrorTable;
