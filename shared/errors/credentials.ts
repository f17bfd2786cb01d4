import type { ErrorTable } from './definition';

export const credentialsErrors = {} as const satisfies ErrorTable;
