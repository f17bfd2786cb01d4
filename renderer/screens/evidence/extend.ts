import { Anchor, FolderOpen, Stamp } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import OrganisationActions from './OrganisationActions.vue';

export default defineExtension({
  organisationActions: [OrganisationActions],
  commands: [
    { title: 'Timestamp or check a file', keywords: 'hash proof existed', icon: Stamp, to: '/evidence' },
    { title: 'Show case files', keywords: 'track trace document events', icon: FolderOpen, to: '/evidence?tab=cases' },
    {
      title: 'Anchor the journal, a snapshot or a report',
      keywords: 'ledger',
      icon: Anchor,
      to: '/evidence?tab=anchors',
    },
  ],
});
