import type { StoredCampaign } from '@store/campaigns';
import type { Context } from '../context';
import type { Action } from '../jobs/proposal';
import { campaignStore } from './store';

export const actions = {
  'campaign.record': (context: Context, campaign: StoredCampaign) => {
    campaignStore(context).add(campaign);
    return Promise.resolve();
  },
} satisfies Record<string, Action>;
