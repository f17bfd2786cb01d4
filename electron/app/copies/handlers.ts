import type { copiesApi } from '@shared/api/copies';
import type { Handlers } from '../handlers';
import { syncCopies } from './sync-copies';

export const handlers: Handlers<typeof copiesApi> = { 'copies.sync': syncCopies };
