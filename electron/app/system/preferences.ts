import { PreferenceStore, preferenceTables } from '@store/preferences';
import { workspaceStore } from '../workspace-database';

export const preferences = workspaceStore(preferenceTables, (database) => new PreferenceStore(database));
