import type { Handlers } from '@app/workspace/context';
import type { copiesApi } from '@shared/api/copies';
import { syncCopies } from './sync-copies';

export const handlers: Handlers<typeof copiesApi> = { 'copies.sync': syncCopies };
