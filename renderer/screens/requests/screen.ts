import { Inbox } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/requests',
  title: 'Requests',
  icon: Inbox,
  section: 'Serve',
  order: 20,
  keywords: 'inbox approve decline offers wallet onboarding openid4vci',
  component: () => import('./RequestsScreen.vue'),
});
