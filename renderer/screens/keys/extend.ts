import { Archive, KeyRound, UserRoundPlus } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import BackupReminder from './BackupReminder.vue';
import LockControl from './LockControl.vue';
import { askToOpenKeys } from './unlocking';
import UnlockHost from './UnlockHost.vue';

export default defineExtension({
  topBar: [LockControl],
  dialogs: [UnlockHost],
  overviewCards: [BackupReminder],
  commands: [
    { title: 'Create an identity', keywords: 'new did keys', icon: UserRoundPlus, to: '/keys?do=create' },
    { title: 'Import keys', keywords: 'hex jwk pem keystore wallet', icon: KeyRound, to: '/keys?do=import' },
    { title: 'Back up the workspace', keywords: 'keys export', icon: Archive, to: '/keys?do=backup' },
    { title: 'Succeed a key holder', keywords: 'handover take over', icon: KeyRound, to: '/keys?do=succeed' },
    { title: 'Use a recovery key', keywords: 'lost laptop token', icon: KeyRound, to: '/keys?do=recover' },
    { title: 'Restore a backup', icon: Archive, to: '/keys?do=restore' },
  ],
  async recover({ code }) {
    if (code === 'KEYS_LOCKED') return askToOpenKeys('unlock');
    if (code === 'TOKEN_PIN_NEEDED') return askToOpenKeys('pin');
    return code === 'VAULT_NEEDED' && askToOpenKeys('create');
  },
});
