import { copyAfterWrite } from '@app/mirror/copies/refresh';
import { unwatchedTask } from '@app/workspace/context';
import type { AfterIntent } from '@app/workspace/steps';
import { caseCopies, copyCase } from './copy-case';

export const afterIntent: AfterIntent = async (context, intent) => {
  const about = intent.kind === 'addEvent' ? intent.event : intent;
  if (!('caseId' in about)) return;
  const id = about.caseId;
  await copyAfterWrite(context, async () => {
    await copyCase(context, id, unwatchedTask());
    caseCopies(context).follow(id);
  });
};
