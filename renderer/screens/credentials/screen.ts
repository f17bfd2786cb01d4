import { ScrollText } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/credentials',
  title: 'Credentials',
  icon: ScrollText,
  section: 'Issue',
  order: 10,
  keywords: 'register issued suspend resume status',
  component: () => import('./CredentialsScreen.vue'),
});
