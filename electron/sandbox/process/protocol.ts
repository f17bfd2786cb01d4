/** Routes that belong to the sandbox itself, and not to EBSI, lie under this path. */
export const CONTROL_PATH = '/_sandbox';
export const LEASE_PATH = `${CONTROL_PATH}/lease`;
export const INSTANCE_HEADER = 'x-sandbox-instance';
export const PID_HEADER = 'x-sandbox-pid';
export const OTHER_LEASES_HEADER = 'x-sandbox-other-leases';
/** Marks the lease of `trustdesk sandbox`: once that ends, the sandbox stays only as long as others use it. */
export const FOREGROUND_HEADER = 'x-sandbox-foreground';
export const EXIT_PORT_IN_USE = 75;

export const STATUS_LISTS_PATH = '/status-lists';
export const statusListPrefixOf = (baseUrl: string, did: string): string => `${baseUrl}${STATUS_LISTS_PATH}/${did}`;
