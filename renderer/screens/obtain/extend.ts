import { defineExtension } from '@renderer/shell/define';
import ApplicationsCard from './ApplicationsCard.vue';

export default defineExtension({ overviewCards: [ApplicationsCard] });
