import { Globe } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/networks',
  title: 'Networks',
  icon: Globe,
  section: 'Workspace',
  order: 40,
  keywords: 'switch profile sandbox pilot production connection test pin root chain id contract',
  component: () => import('./NetworksScreen.vue'),
});
