import type { ErrorTable } from './definition';

export const sandboxErrors = {
  SANDBOX_PORT_TAKEN: {
    kind: 'unavailable',
    remedy:
      'Stop the program that uses the port. The sandbox cannot move, as its credentials embed its address. On the command line, `trustdesk sandbox reset` begins a new one.',
  },
  SANDBOX_SETTING_FIXED: {
    kind: 'input',
    remedy:
      'Leave the option out. On the command line, `trustdesk sandbox reset` or an empty TRUSTDESK_HOME gives a new sandbox.',
  },
  SANDBOX_IN_USE: { kind: 'refused', remedy: 'Close it, then try again.' },
  SANDBOX_FAILED: { kind: 'unavailable', remedy: 'Try again. If it recurs, read daemon.log in the sandbox’s folder.' },
  SANDBOX_DAMAGED: {
    kind: 'refused',
    remedy:
      'Restore the sandbox’s folder, or move it away to begin again. On the command line, `trustdesk sandbox reset` does that.',
  },
} as const satisfies ErrorTable;
