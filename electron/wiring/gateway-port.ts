import type { GatewayPort } from '@app/gateway/port';

export function createGatewayPort(): GatewayPort {
  return {};
}
