import { FilePlus2, Table } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import UnpublishedCard from './UnpublishedCard.vue';

export default defineExtension({
  overviewCards: [UnpublishedCard],
  commands: [
    { title: 'Issue a credential', keywords: 'diploma new', icon: FilePlus2, to: '/issue' },
    { title: 'Issue credentials from a CSV file', keywords: 'bulk spreadsheet', icon: Table, to: '/issue?from=csv' },
  ],
});
