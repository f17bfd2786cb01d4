import type { ErrorTable } from './definition';

export const sandboxErrors = {
  SANDBOX_PORT_TAKEN: {
    kind: 'unavailable',
    remedy:
      'Stop the program that uses the port. The sandbox cannot move, as its credentials embed its address; "trustdesk sandbox reset" begins a new one.',
  },
  SANDBOX_SETTING_FIXED: {
    kind: 'input',
    remedy:
      'Leave the option out. For a new sandbox, run "trustdesk sandbox reset" or set TRUSTDESK_HOME to an empty folder.',
  },
  SANDBOX_IN_USE: { kind: 'refused', remedy: 'Close it, then try again.' },
  SANDBOX_FAILED: { kind: 'unavailable', remedy: 'Try again. If it recurs, read daemon.log in the sandbox’s folder.' },
  SANDBOX_DAMAGED: {
    kind: 'refused',
    remedy: 'Restore the sandbox’s folder, or run "trustdesk sandbox reset" to begin again.',
  },
} as const satisfies ErrorTable;
