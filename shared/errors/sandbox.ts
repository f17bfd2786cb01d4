import type { ErrorTable } from './definition';

export const sandboxErrors = {
  SANDBOX_PORT_TAKEN: {
    kind: 'unavailable',
    remedy: 'Stop the program that uses the port. The sandbox cannot move, because its credentials embed its address.',
  },
  SANDBOX_SETTING_FIXED: {
    kind: 'input',
    remedy: 'Leave the option out, or set TRUSTDESK_HOME to an empty folder for a new sandbox.',
  },
  SANDBOX_FAILED: { kind: 'unavailable', remedy: 'Try again. If it recurs, read daemon.log in the sandbox’s folder.' },
  SANDBOX_DAMAGED: {
    kind: 'refused',
    remedy: 'Restore the sandbox’s folder, or set TRUSTDESK_HOME to an empty folder for a new sandbox.',
  },
} as const satisfies ErrorTable;
