import { Braces } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/schemas',
  title: 'Schemas',
  icon: Braces,
  section: 'Issue',
  order: 50,
  keywords: 'json schema registry claims template',
  component: () => import('./SchemasScreen.vue'),
});
