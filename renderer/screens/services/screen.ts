import { AppWindow } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/services',
  title: 'Services',
  icon: AppWindow,
  section: 'Serve',
  order: 40,
  keywords: 'applications clients scopes redirects login openid dcql',
  component: () => import('./ServicesScreen.vue'),
});
