import { ArrowLeftRight } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/transactions',
  title: 'Transactions',
  icon: ArrowLeftRight,
  section: 'Workspace',
  order: 20,
  keywords: 'jobs outbox pending retry abandon revert ledger',
  component: () => import('./TransactionsScreen.vue'),
});
