import { ShieldOff } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/revoke',
  title: 'Revoke',
  icon: ShieldOff,
  section: 'Govern',
  order: 30,
  keywords: 'accreditation impact orphans',
  component: () => import('./RevokeScreen.vue'),
});
