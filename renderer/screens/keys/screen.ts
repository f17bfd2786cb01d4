import { KeyRound } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/keys',
  title: 'Keys',
  icon: KeyRound,
  section: 'Workspace',
  order: 10,
  keywords: 'identity did card fingerprint vault keychain backup restore rotate stolen',
  component: () => import('./KeysScreen.vue'),
});
