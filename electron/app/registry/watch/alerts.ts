import { AlertStore, alertTables } from '@store/alerts';
import { workspaceStore } from '../../workspace-database';

export const alertStore = workspaceStore(alertTables, (database) => new AlertStore(database));
