import type { ErrorTable } from './definition';

export const sandboxErrors = {} as const satisfies ErrorTable;
