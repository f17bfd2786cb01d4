import { defineExtension } from '@renderer/shell/define';
import FileAccreditation from './FileAccreditation.vue';

export default defineExtension({ organisationActions: [FileAccreditation] });
