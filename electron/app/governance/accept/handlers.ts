import { propose } from '@app/signing/jobs/propose';
import type { Handlers } from '@app/workspace/context';
import type { attributesApi } from '@shared/api/attributes';
import { planFiling } from './file-accreditation';

export const handlers: Handlers<typeof attributesApi> = {
  'attributes.file': async (context, input, task) => propose(context, await planFiling(context, input, task)),
};
