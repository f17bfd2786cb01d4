import { MailCheck } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/accept',
  title: 'Accept',
  icon: MailCheck,
  section: 'Govern',
  order: 20,
  keywords: 'invitation register DID onboard',
  component: () => import('./AcceptScreen.vue'),
});
