import { workspaceStore } from '@app/workspace/workspace-database';
import { CampaignStore, campaignTables } from '@store/campaigns';

export const campaignStore = workspaceStore(campaignTables, (database) => new CampaignStore(database));
