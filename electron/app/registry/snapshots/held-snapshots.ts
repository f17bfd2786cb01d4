import { TrustdeskError } from '@shared/errors/index';
import type { Mirror } from '@store/mirror/mirror';
import type { TrustNetwork } from '@trust/evidence';
import type { Context } from '../../context';

export function heldSnapshot(_context: Context, _id: string): { mirror: Mirror; network: TrustNetwork } {
  throw new TrustdeskError('SNAPSHOT_NOT_OPEN', 'That snapshot is not open.');
}
