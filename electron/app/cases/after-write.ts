import { unwatchedTask } from '@shared/progress';
import { copyAfterWrite } from '../copies/refresh';
import type { AfterIntent } from '../jobs/proposal';
import { caseShelf, copyCase } from './copy-case';

export const afterIntent: AfterIntent = async (context, intent) => {
  const about = intent.kind === 'addEvent' ? intent.event : intent;
  if (!('caseId' in about)) return;
  const id = about.caseId;
  await copyAfterWrite(context, async () => {
    await copyCase(context, id, unwatchedTask());
    caseShelf(context).follow(id);
  });
};
