import { workspaceStore } from '@app/workspace/workspace-database';
import { AlertStore, alertTables } from '@store/alerts';

export const alertStore = workspaceStore(alertTables, (database) => new AlertStore(database));
