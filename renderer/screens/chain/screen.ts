import { Network } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/chain',
  title: 'Trust chain',
  icon: Network,
  section: 'Explore',
  order: 20,
  keywords: 'tree table graph issuers accreditations registry',
  followsViewpoint: true,
  component: () => import('./ChainScreen.vue'),
});
