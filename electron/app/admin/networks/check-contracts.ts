import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import { contractDifferences } from '@ebsi/writing/contract-differences';
import type { ConnectionCheck } from '@shared/api/networks';
import type { Task } from '@shared/progress';

export async function checkContracts(context: Context, { signal }: Task): Promise<Omit<ConnectionCheck, 'subject'>> {
  const { differences, compared, unpublished } = await contractDifferences(ebsiReader(context), signal);
  const lacking = unpublished.length > 0 ? [`It publishes no ABI for ${unpublished.join(', ')}.`] : [];
  if (differences.length === 0) {
    const same = compared > 0 ? [`The node's ABIs have the ${compared} functions as Trustdesk would call them.`] : [];
    return { status: 'pass', message: [...same, ...lacking].join(' ') };
  }
  return {
    status: 'warning',
    message: [...differences, ...lacking].join(' '),
    remedy:
      'Trustdesk signs no call of these functions. Update it, or report this. On the command line, `trustdesk network record` saves what to send.',
  };
}
