/** What the search offers besides places and pages. Each only leads somewhere: none may sign. */
export const TASKS: { title: string; keywords?: string; to: string }[] = [
  { title: 'Show the sandbox’s guided tour', keywords: 'help demo start', to: '/overview?tour=1' },

  { title: 'Apply or export a chain file', keywords: 'plan csv yaml bulk', to: '/organisations/accredit?tab=file' },
  { title: 'Open the directory', keywords: 'contacts email former names', to: '/organisations/accredit?tab=directory' },

  { title: 'Approve a proposal', keywords: 'approvals execute reject', to: '/inbox?tab=proposals' },
  { title: 'Start or follow a campaign', keywords: 'renewals chase reminders sign again', to: '/inbox?tab=campaigns' },

  { title: 'Issue credentials from a CSV file', keywords: 'bulk spreadsheet', to: '/credentials/issue?from=csv' },

  { title: 'Look up a transaction', keywords: 'hash receipt', to: '/activity?tab=lookup' },
  { title: 'Decode calldata', keywords: 'transaction receipt revert hex', to: '/activity?tab=decode' },

  { title: 'Compare two dates or snapshots', keywords: 'diff audit', to: '/audit?tab=compare' },
  { title: 'Show what changed in the registry', keywords: 'history news', to: '/audit?tab=changes' },
  { title: 'Show the register', keywords: 'accredited list date', to: '/audit?tab=register' },
  { title: 'Export a snapshot', keywords: 'evidence offline', to: '/audit?export=snapshot' },
  { title: 'Timestamp or check a file', keywords: 'hash proof existed', to: '/audit/evidence' },
  { title: 'Show case files', keywords: 'track trace document events', to: '/audit/evidence?tab=cases' },
  { title: 'Anchor the journal, a snapshot or a report', keywords: 'ledger', to: '/audit/evidence?tab=anchors' },

  { title: 'See why a login was refused', keywords: 'gateway wallet support', to: '/gateway/logins?show=refused' },

  { title: 'Create an identity', keywords: 'new did keys', to: '/settings/keys?do=create' },
  { title: 'Import keys', keywords: 'hex jwk pem keystore wallet', to: '/settings/keys?do=import' },
  { title: 'Succeed a key holder', keywords: 'handover take over', to: '/settings/keys?do=succeed' },
  { title: 'Use a recovery key', keywords: 'lost laptop token', to: '/settings/keys?do=recover' },
  { title: 'Back up the workspace', keywords: 'keys export', to: '/settings/keys?do=backup' },
  { title: 'Restore a backup', to: '/settings/keys?do=restore' },
];
