import { FileSpreadsheet, Send } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import InvitationsCard from './InvitationsCard.vue';
import OrganisationActions from './OrganisationActions.vue';

export default defineExtension({
  overviewCards: [InvitationsCard],
  organisationActions: [OrganisationActions],
  commands: [
    {
      title: 'Follow invitations',
      keywords: 'pending withdraw fingerprint',
      icon: Send,
      to: '/accredit?tab=invitations',
    },
    {
      title: 'Apply or export a chain file',
      keywords: 'plan csv yaml bulk',
      icon: FileSpreadsheet,
      to: '/accredit?tab=file',
    },
  ],
});
