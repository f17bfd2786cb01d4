import { DirectoryStore, directoryTables } from '@store/directory';
import { workspaceStore } from '../workspace-database';

export const directory = workspaceStore(directoryTables, (database) => new DirectoryStore(database));
