import { defineExtension } from '@renderer/shell/define';

export default defineExtension({
  commands: [{ title: 'See why a login was refused', keywords: 'gateway wallet support', to: '/logins?show=refused' }],
});
