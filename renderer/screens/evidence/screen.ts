import { Stamp } from '@lucide/vue';
import { defineScreen } from '@renderer/shell/define';

export default defineScreen({
  path: '/evidence',
  title: 'Evidence',
  icon: Stamp,
  section: 'Govern',
  order: 50,
  keywords: 'timestamp record anchor case track trace proof',
  component: () => import('./EvidenceScreen.vue'),
});
