import { messageOf, systemCodeOf, TrustdeskError } from '@shared/errors/index';
import { explainDatabaseError } from '@store/database';

/** Gives whatever was thrown a code and a remedy. */
export function explainError(cause: unknown): TrustdeskError {
  if (cause instanceof TrustdeskError) return cause;
  if (cause instanceof Error && cause.name === 'AbortError') return new TrustdeskError('CANCELLED', 'Cancelled.');
  switch (systemCodeOf(cause)) {
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new TrustdeskError('DISK_FULL', 'A file could not be written: the disk is full.', { cause });
    case 'EROFS':
    case 'EACCES':
      return new TrustdeskError('DATABASE_READ_ONLY', `Access was denied (${messageOf(cause)}).`, { cause });
    default:
      return explainDatabaseError(cause) ?? new TrustdeskError('INTERNAL', messageOf(cause), { cause });
  }
}
