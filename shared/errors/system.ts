import type { ErrorTable } from './definition';

export const systemErrors = {
  INVALID_INPUT: { kind: 'input', remedy: 'Correct the value, then try again.' },
  FILE_UNREADABLE: { kind: 'input', remedy: 'Check the path and your permission to read the file.' },
  FILE_UNWRITABLE: { kind: 'input', remedy: 'Choose a folder that exists and that you may write to.' },
  LIMIT_EXCEEDED: { kind: 'input', remedy: 'Split the input into smaller parts.' },
  NOT_CONFIRMED: {
    kind: 'refused',
    remedy: 'Confirm it. On the command line, answer yes in a terminal, or add --yes.',
  },
  CANCELLED: { kind: 'refused', remedy: 'Start again when you are ready.' },
  DISK_FULL: { kind: 'refused', remedy: 'Free some disk space, then try again. What was saved before is intact.' },
  DATABASE_TOO_NEW: { kind: 'refused', remedy: 'Update Trustdesk to open this data. It has not been changed.' },
  DATABASE_READ_ONLY: {
    kind: 'refused',
    remedy:
      'Give your account write access to the data folder. On the command line, TRUSTDESK_HOME may name a copy of it.',
  },
  DATABASE_CORRUPT: {
    kind: 'refused',
    remedy:
      'Restore the workspace from its backup with `trustdesk backup restore`. On the command line, `trustdesk doctor` says which file is damaged.',
  },
  DATABASE_BUSY: { kind: 'unavailable', remedy: 'Wait for the other Trustdesk process to finish, then try again.' },
  WORKER_DIED: { kind: 'unavailable', remedy: 'Try again. If it recurs, free some memory or use a smaller input.' },
  CONSOLE_DISCONNECTED: { kind: 'unavailable', remedy: 'Start Trustdesk again, and open the address that it prints.' },
  INTERNAL: {
    kind: 'unavailable',
    remedy:
      'Try again. If it recurs, report it with this message. On the command line, add the output of `trustdesk doctor`.',
  },
} as const satisfies ErrorTable;
