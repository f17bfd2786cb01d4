import { Building2 } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/organisation/:did',
  title: 'Organisation',
  icon: Building2,
  followsViewpoint: true,
  component: () => import('./OrganisationScreen.vue'),
});
