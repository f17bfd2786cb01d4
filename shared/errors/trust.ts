import type { ErrorTable } from './definition';

export const trustErrors = {} as const satisfies ErrorTable;
