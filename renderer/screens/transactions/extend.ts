import { defineExtension } from '@renderer/shell/define';
import UnfinishedJobsCard from './UnfinishedJobsCard.vue';

export default defineExtension({
  overviewCards: [UnfinishedJobsCard],
  commands: [
    { title: 'Look up a transaction', keywords: 'hash receipt', to: '/transactions?tab=lookup' },
    { title: 'Decode calldata', keywords: 'transaction receipt revert hex', to: '/transactions?tab=decode' },
  ],
});
