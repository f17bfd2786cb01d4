/** What the search offers besides places and pages. Each only leads somewhere: none may sign. */
export const TASKS: { title: string; keywords?: string; to: string }[] = [
  { title: 'Show the sandbox’s guided tour', keywords: 'help demo start', to: '/overview?tour=1' },

  { title: 'Renew what ends soon', keywords: 'campaign', to: '/inbox?start=renew' },
  { title: 'Sign again after a key change', keywords: 'campaign rotation', to: '/inbox?start=resign' },

  { title: 'Issue credentials from a CSV file', keywords: 'bulk spreadsheet', to: '/credentials/issue?from=csv' },

  { title: 'Look up or decode a transaction', keywords: 'hash calldata receipt revert', to: '/activity?do=decode' },
  { title: 'Check, anchor or save the journal', keywords: 'export hash chain', to: '/activity?do=journal' },
  { title: 'Export a snapshot', keywords: 'evidence offline anchor', to: '/audit/snapshots?do=export' },

  { title: 'See why a login was refused', keywords: 'gateway wallet support', to: '/gateway/logins?show=refused' },

  { title: 'Create an identity', keywords: 'new did keys', to: '/settings/keys?do=create' },
  { title: 'Import keys', keywords: 'hex jwk pem keystore wallet', to: '/settings/keys?do=import' },
  { title: 'Succeed a key holder', keywords: 'handover take over', to: '/settings/keys?do=succeed' },
  { title: 'Use a recovery key', keywords: 'lost laptop token', to: '/settings/keys?do=recover' },
  { title: 'Back up the workspace', keywords: 'keys export', to: '/settings/keys?do=backup' },
  { title: 'Restore a backup', to: '/settings/keys?do=restore' },
];
