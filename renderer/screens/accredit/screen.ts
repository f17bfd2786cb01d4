import { BadgeCheck } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/accredit',
  title: 'Accredit',
  icon: BadgeCheck,
  section: 'Govern',
  order: 10,
  keywords: 'invite onboard grant issuer TAO',
  component: () => import('./AccreditScreen.vue'),
});
