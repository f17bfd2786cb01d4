import { workspaceStore } from '@app/workspace/workspace-database';
import type { Disposition } from '@shared/engagement';
import { DispositionStore, dispositionTables } from '@store/dispositions';

export const dispositions = workspaceStore(dispositionTables, (database) => new DispositionStore(database));

export const byFinding = (list: Disposition[]): Map<string, Disposition> =>
  new Map(list.map((disposition) => [disposition.findingId, disposition]));
