import { Server } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/gateway',
  title: 'Gateway',
  icon: Server,
  section: 'Serve',
  order: 10,
  keywords: 'serve start stop remote connect verifier fiware',
  component: () => import('./GatewayScreen.vue'),
});
