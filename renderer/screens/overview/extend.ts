import { Compass } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';

export default defineExtension({
  commands: [
    { title: 'Show the sandbox’s guided tour', keywords: 'help demo start', icon: Compass, to: '/overview?tour=1' },
  ],
});
