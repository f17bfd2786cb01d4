import type { Outside } from '@trust/evidence';
import type { Context } from '../../context';
import type { GatewayConfig } from '../config/load';

export async function openMachineLogin(_context: Context, _config: GatewayConfig): Promise<Outside> {
  throw new Error('m2m.authEnabled cannot be used.');
}
