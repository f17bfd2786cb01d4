import { workspaceStore } from '@app/workspace/workspace-database';
import { AlertStore, alertTables } from '@store/alerts';
import { DispositionStore, dispositionTables } from '@store/dispositions';

export const dispositions = workspaceStore(dispositionTables, (database) => new DispositionStore(database));

export const alertStore = workspaceStore(alertTables, (database) => new AlertStore(database));
