import { ScrollText } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/journal',
  title: 'Journal',
  icon: ScrollText,
  section: 'Workspace',
  order: 30,
  keywords: 'signatures action log history hash chain export check',
  component: () => import('./JournalScreen.vue'),
});
