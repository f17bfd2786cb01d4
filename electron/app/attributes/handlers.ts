import type { attributesApi } from '@shared/api/attributes';
import type { Handlers } from '../handlers';
import { propose } from '../jobs/propose';
import { planFiling } from './file-accreditation';

export const handlers: Handlers<typeof attributesApi> = {
  'attributes.file': async (context, input, task) => propose(context, await planFiling(context, input, task)),
};
