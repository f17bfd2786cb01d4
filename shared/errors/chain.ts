import type { ErrorTable } from './definition';

export const chainErrors = {} as const satisfies ErrorTable;
