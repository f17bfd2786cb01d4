import { ListChecks } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/trusted-lists',
  title: 'Trusted lists',
  icon: ListChecks,
  section: 'Workspace',
  order: 36,
  keywords: 'eu wallet eudi eidas list of lists lotl lote pid mdl certificate anchor',
  component: () => import('./TrustListsScreen.vue'),
});
