import { ClipboardCheck } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/audit',
  title: 'Audit',
  icon: ClipboardCheck,
  section: 'Explore',
  order: 40,
  keywords: 'findings report changes history snapshot',
  followsViewpoint: true,
  component: () => import('./AuditScreen.vue'),
});
