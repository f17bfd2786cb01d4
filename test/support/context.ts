import { openContext, type OpenOptions } from '@wiring/open-context';
import { Workspace } from './workspace';

/** Use cases in this process, on a workspace that commands can share. */
export async function contextOf(workspace = new Workspace(), options: OpenOptions = {}) {
  const context = await openContext({ env: workspace.env, ...options });
  workspace.cleanups.push(() => context.close());
  return context;
}
