import { Scale } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/policies',
  title: 'Policies',
  icon: Scale,
  section: 'Workspace',
  order: 35,
  keywords: 'trust policy pinned issuers participants list gaia-x eidas certificate anchor',
  component: () => import('./PoliciesScreen.vue'),
});
