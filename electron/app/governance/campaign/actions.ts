import type { Context } from '@app/workspace/context';
import type { Action } from '@app/workspace/steps';
import type { StoredCampaign } from '@store/campaigns';
import { campaignStore } from './store';

export const actions = {
  'campaign.record': (context: Context, campaign: StoredCampaign) => {
    campaignStore(context).add(campaign);
    return Promise.resolve();
  },
} satisfies Record<string, Action>;
