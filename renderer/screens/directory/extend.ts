import { BookUser } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import OrganisationActions from './OrganisationActions.vue';

export default defineExtension({
  organisationActions: [OrganisationActions],
  commands: [
    {
      title: 'Open the directory',
      keywords: 'contacts email former names',
      icon: BookUser,
      to: '/accredit?tab=directory',
    },
  ],
});
