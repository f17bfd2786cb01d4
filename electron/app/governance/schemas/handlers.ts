import type { Handlers } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { schemasApi } from '@shared/api/schemas';
import { listSchemas, showSchema } from './browse';
import { proposeSchema } from './register-schema';

export const handlers: Handlers<typeof schemasApi> = {
  'schemas.list': (context, _input, task) => listSchemas(context, task),
  'schemas.get': (context, { id }) => showSchema(context, id),
  async 'schemas.register'(context, { as, source }, task) {
    return proposeSchema(context, await requireIdentity(context, as, task), source);
  },
};
