export const CHANNELS = {
  call: 'trustdesk:call',
  cancel: 'trustdesk:cancel',
  progress: 'trustdesk:progress',
  subscribe: 'trustdesk:subscribe',
  event: 'trustdesk:event',
  stage: 'trustdesk:stage',
  save: 'trustdesk:save',
} as const;
