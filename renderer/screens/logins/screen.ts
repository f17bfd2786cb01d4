import { LogIn } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/logins',
  title: 'Logins',
  icon: LogIn,
  section: 'Serve',
  order: 60,
  keywords: 'attempts refused presentations wallet support',
  component: () => import('./LoginsScreen.vue'),
});
