import { OutboxStore } from '@store/outbox-store';
import { outboxTables } from '@store/outbox-tables';
import { workspaceStore } from '../workspace-database';

export const outbox = workspaceStore(outboxTables, (database) => new OutboxStore(database));
