import { UsersRound } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/approvals',
  title: 'Approvals',
  icon: UsersRound,
  section: 'Govern',
  order: 90,
  keywords: 'proposal team four eyes rule approve execute reject colleagues office share records',
  component: () => import('./ApprovalsScreen.vue'),
});
