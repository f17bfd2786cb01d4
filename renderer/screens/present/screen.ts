import { Send } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/present',
  title: 'Present',
  icon: Send,
  section: 'Issue',
  order: 20,
  keywords: 'presentation holder wallet audience nonce',
  component: () => import('./PresentScreen.vue'),
});
