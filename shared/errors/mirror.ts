import type { ErrorTable } from './definition';

export const mirrorErrors = {} as const satisfies ErrorTable;
