import { QrCode } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';
import RequestsCard from './RequestsCard.vue';

export default defineExtension({
  overviewCards: [RequestsCard],
  commands: [{ title: 'Make an offer to a wallet', keywords: 'link qr pin', icon: QrCode, to: '/requests?tab=offers' }],
});
