import { Archive, BookOpen, GitCompareArrows, History } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import AlertsCard from './AlertsCard.vue';
import NewsCard from './NewsCard.vue';
import RebuildCard from './RebuildCard.vue';

export default defineExtension({
  overviewCards: [RebuildCard, AlertsCard, NewsCard],
  commands: [
    {
      title: 'Compare two dates or snapshots',
      keywords: 'diff audit',
      icon: GitCompareArrows,
      to: '/audit?tab=compare',
    },
    { title: 'Show what changed in the registry', keywords: 'history news', icon: History, to: '/audit?tab=changes' },
    { title: 'Show the register', keywords: 'accredited list date', icon: BookOpen, to: '/audit?tab=register' },
    { title: 'Export a snapshot', keywords: 'evidence offline', icon: Archive, to: '/audit?export=snapshot' },
  ],
});
