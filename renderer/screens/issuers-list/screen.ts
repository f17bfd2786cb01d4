import { ListChecks } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/issuers-list',
  title: 'Issuers list',
  icon: ListChecks,
  section: 'Serve',
  order: 50,
  keywords: 'trusted issuers til allowed claims import fiware',
  component: () => import('./IssuersListScreen.vue'),
});
