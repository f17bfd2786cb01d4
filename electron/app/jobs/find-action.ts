import { TrustdeskError } from '@shared/errors/index';
import type { Action } from './proposal';

const areas = import.meta.glob<Record<string, Action>>('../*/actions.ts', { import: 'actions' });

export async function findAction(name: string): Promise<Action> {
  const [area] = name.split('.');
  // The glob names this folder's own file by its shortest path.
  const actions = await areas[area === 'jobs' ? './actions.ts' : `../${area}/actions.ts`]?.();
  const action = actions && Object.hasOwn(actions, name) ? actions[name] : undefined;
  if (action) return action;
  throw new TrustdeskError('METHOD_UNSUPPORTED', `This Trustdesk does not know the step ${name}.`, {
    remedy: 'Finish the job with the version of Trustdesk that started it, or abandon it.',
  });
}
