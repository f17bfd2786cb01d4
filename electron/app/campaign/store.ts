import { CampaignStore, campaignTables } from '@store/campaigns';
import { workspaceStore } from '../workspace-database';

export const campaignStore = workspaceStore(campaignTables, (database) => new CampaignStore(database));
