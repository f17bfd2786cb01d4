import { FilePlus2 } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/issue',
  title: 'Issue',
  icon: FilePlus2,
  section: 'Issue',
  order: 15,
  keywords: 'credential diploma csv bulk',
  component: () => import('./IssueScreen.vue'),
});
