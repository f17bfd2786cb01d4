import type { ErrorTable } from './definition';

export const keysErrors = {} as const satisfies ErrorTable;
