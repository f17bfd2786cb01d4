import { workspaceStore } from '@app/workspace/workspace-database';
import { PreferenceStore, preferenceTables } from '@store/preferences';

export const preferences = workspaceStore(preferenceTables, (database) => new PreferenceStore(database));
