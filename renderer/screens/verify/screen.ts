import { ShieldCheck } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/verify',
  title: 'Verify',
  icon: ShieldCheck,
  section: 'Explore',
  order: 30,
  keywords: 'check decode token credential presentation jwt batch folder bundle reply case log',
  followsViewpoint: true,
  component: () => import('./VerifyScreen.vue'),
});
