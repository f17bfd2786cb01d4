import { useAction, type Caller } from '@renderer/api';
import { review } from '@renderer/review';
import { useActing } from '@renderer/stores/acting';
import { toast } from '@renderer/stores/notices';
import type { Job } from '@shared/api/jobs';
import type { FileHandle } from '@shared/api/operation';
import type { Review } from '@shared/review';

/** Plans a change as the acting identity, and has it reviewed. `done` runs only if the job finished. */
export function useSigning<Args extends unknown[]>(
  plan: (call: Caller, as: string, ...args: Args) => Promise<Review | undefined>,
  done: (job: Job) => void = () => undefined,
) {
  const acting = useActing();
  return useAction(async (call, ...args: Args) => {
    const proposed = await plan(call, acting.name ?? '', ...args);
    const job = proposed && (await review(proposed));
    if (job) done(job);
  });
}

export async function anchorFile(
  call: Caller,
  as: string,
  kind: 'snapshot' | 'report',
  file: FileHandle,
): Promise<void> {
  const { review: proposed } = await call('timestamps.anchorFile', { as, kind, file });
  if (!proposed) toast(`${file.name} is on the ledger already`);
  else if (!(await review(proposed))) toast(`${file.name} is not anchored`, 'warn');
}

export const optional = (text: string): string | undefined => text.trim() || undefined;
