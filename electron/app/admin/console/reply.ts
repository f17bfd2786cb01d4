import { explainError } from '@app/workspace/explain-error';
import type { Reply } from '@shared/bridge';

/** Work's result or its error, in the form that crosses to the renderer. */
export async function replyOf(work: () => unknown): Promise<Reply> {
  try {
    return { ok: true, result: await work() };
  } catch (error) {
    return { ok: false, error: explainError(error).toJSON() };
  }
}
