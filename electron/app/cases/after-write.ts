import { unwatchedTask } from '@shared/progress';
import { isObject, textOf } from '@trust/json';
import { copyAfterWrite } from '../copies/refresh';
import type { AfterWrite } from '../jobs/proposal';
import { caseShelf, copyCase } from './copy-case';

export const afterWrite: AfterWrite = async (context, { service, args }) => {
  const id = textOf((isObject(args.eventParams) ? args.eventParams : args).documentHash);
  if (service !== 'trackAndTrace' || !id) return;
  await copyAfterWrite(context, async () => {
    await copyCase(context, id, unwatchedTask());
    caseShelf(context).follow(id);
  });
};
