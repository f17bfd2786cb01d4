import { defineExtension } from '@renderer/shell/define';
import ProposalsCard from './ProposalsCard.vue';

export default defineExtension({
  overviewCards: [ProposalsCard],
  commands: [
    { title: 'Set up a team', keywords: 'members rule four eyes', to: '/approvals?tab=team' },
    { title: 'Share records with colleagues', keywords: 'office merge sync', to: '/approvals?tab=records' },
  ],
});
