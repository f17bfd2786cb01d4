import type { casesApi } from '@shared/api/cases';
import type { Handlers } from '../handlers';
import { addDecisions, addEvent } from './add-events';
import { allowCreator, mayOpen } from './allow-creator';
import { grantAccess, removeCase, revokeAccess } from './change-access';
import { openCase } from './open-case';
import { listCases, showCase } from './show-case';

export const handlers: Handlers<typeof casesApi> = {
  'cases.list': listCases,
  'cases.get': showCase,
  'cases.mayOpen': mayOpen,
  'cases.allow': allowCreator,
  'cases.open': openCase,
  'cases.addEvent': addEvent,
  'cases.addDecisions': addDecisions,
  'cases.grant': grantAccess,
  'cases.revoke': revokeAccess,
  'cases.remove': removeCase,
};
