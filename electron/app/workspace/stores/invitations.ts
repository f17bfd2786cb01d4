import { InvitationStore, invitationTables } from '@store/invitation-store';
import { workspaceStore } from '../workspace-database';

export const invitationStore = workspaceStore(invitationTables, (database) => new InvitationStore(database));
