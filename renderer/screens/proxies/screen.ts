import { Waypoints } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/proxies',
  title: 'Proxies',
  icon: Waypoints,
  section: 'Issue',
  order: 40,
  keywords: 'status list revocation hosting publish',
  component: () => import('./ProxiesScreen.vue'),
});
