import type { Action } from '@app/workspace/steps';
import { TrustdeskError } from '@shared/errors/index';

/** Stored jobs name an action as `area.verb`, so those names stay wherever the code moves. */
const AREAS: Record<string, () => Promise<{ actions: Record<string, Action> }>> = {
  approvals: () => import('@app/governance/approvals/actions'),
  campaign: () => import('@app/governance/campaign/actions'),
  cases: () => import('@app/timestamps/cases/actions'),
  chain: () => import('@app/governance/chain/actions'),
  credentials: () => import('@app/governance/credentials/actions'),
  dids: () => import('@app/governance/dids/actions'),
  directory: () => import('@app/governance/directory/actions'),
  endings: () => import('@app/governance/endings/actions'),
  handover: () => import('@app/governance/handover/actions'),
  issuance: () => import('@app/governance/issuance/actions'),
  jobs: () => import('@app/signing/jobs/actions'),
  proxies: () => import('@app/governance/proxies/actions'),
  timestamps: () => import('@app/timestamps/actions'),
};

export async function findAction(name: string): Promise<Action> {
  const [area = ''] = name.split('.');
  const actions = Object.hasOwn(AREAS, area) ? (await AREAS[area]?.())?.actions : undefined;
  const action = actions && Object.hasOwn(actions, name) ? actions[name] : undefined;
  if (action) return action;
  throw new TrustdeskError('METHOD_UNSUPPORTED', `This Trustdesk does not know the step ${name}.`, {
    remedy: 'Finish the job with the version of Trustdesk that started it, or abandon it.',
  });
}
