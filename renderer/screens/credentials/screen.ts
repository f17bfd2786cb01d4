import { Award } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/credentials',
  title: 'Credentials',
  icon: Award,
  section: 'Issue',
  order: 10,
  keywords: 'register issued suspend resume status',
  component: () => import('./CredentialsScreen.vue'),
});
