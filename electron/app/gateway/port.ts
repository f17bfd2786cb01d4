/** Starts and stops the gateway for the console. */
export type GatewayPort = Record<string, never>;
