import type { Context } from '@app/workspace/context';
import type { Action } from '@app/workspace/steps';
import type { StoredCampaign } from '@store/campaigns';
import { campaignStore } from './store';

export const actions = {
  'campaign.record': async (context: Context, campaign: StoredCampaign) => campaignStore(context).add(campaign),
} satisfies Record<string, Action>;
