import { LayoutDashboard } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/overview',
  title: 'Overview',
  icon: LayoutDashboard,
  section: 'Explore',
  order: 10,
  keywords: 'home start',
  component: () => import('./OverviewScreen.vue'),
});
