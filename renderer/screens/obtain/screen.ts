import { HandHelping } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/obtain',
  title: 'Obtain',
  icon: HandHelping,
  section: 'Govern',
  order: 25,
  keywords: 'wallet offer apply ask onboarding accreditation credential openid4vci',
  component: () => import('./ObtainScreen.vue'),
});
