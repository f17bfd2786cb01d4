import type { Context, Handlers, Task } from '@app/workspace/context';
import type { casesApi } from '@shared/api/cases';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import { addDecisions, addEvent } from './add-events';
import { allowCreator, mayOpen } from './allow-creator';
import { grantAccess, removeCase, revokeAccess } from './change-access';
import { openCase } from './open-case';
import { listCases, showCase } from './show-case';

const ifOffered =
  <Input, Result>(handler: (context: Context, input: Input, task: Task) => Result) =>
  (context: Context, input: Input, task: Task): Result => {
    if (capabilitiesOf(context.network).offersTrackAndTrace) return handler(context, input, task);
    throw new TrustdeskError(
      'METHOD_UNSUPPORTED',
      `Track and Trace is not offered on ${context.network.name}, so it has no case files.`,
      {
        remedy:
          'To prove what was known when, timestamp the documents or keep them in a record (`trustdesk timestamp`).',
      },
    );
  };

export const handlers: Handlers<typeof casesApi> = {
  'cases.list': ifOffered(listCases),
  'cases.get': ifOffered(showCase),
  'cases.mayOpen': ifOffered(mayOpen),
  'cases.allow': ifOffered(allowCreator),
  'cases.open': ifOffered(openCase),
  'cases.addEvent': ifOffered(addEvent),
  'cases.addDecisions': ifOffered(addDecisions),
  'cases.grant': ifOffered(grantAccess),
  'cases.revoke': ifOffered(revokeAccess),
  'cases.remove': ifOffered(removeCase),
};
