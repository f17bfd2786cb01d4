import { service } from '@app/workspace/context';
import type { Observation } from '@store/mirror/records';
import { closeMirror, explainMirrorError, mirrorOf } from './mirror-database';

const FLUSH_AFTER_MS = 100;
const MAX_WAITING = 200;

/** Tokens can name DIDs that do not exist without end, and must not fill the disk that way. */
const MAX_NEW_ABSENCES = 10_000;

/** Puts what verification reads into the mirror, in batches. A mirror that cannot be written never costs a verdict. */
export const recorder = service((context) => {
  let waiting: Observation[] = [];
  let timer: NodeJS.Timeout | undefined;
  let absences = 0;
  let reported = false;

  function isWorthKeeping(observation: Observation): boolean {
    if (observation.value !== null || mirrorOf(context).records.get(observation)) return true;
    return ++absences <= MAX_NEW_ABSENCES;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    const observations = waiting;
    waiting = [];
    if (observations.length === 0) return;
    try {
      mirrorOf(context).writer.observe(observations.filter(isWorthKeeping), context.now().getTime());
    } catch (thrown) {
      const { message, remedy } = explainMirrorError(thrown);
      if (!reported)
        context.emit({ type: 'notice', title: 'The mirror was not updated', body: `${message} ${remedy}` });
      reported = true;
    }
  }

  // Cleanups run in reverse, so the one that closes the mirror may have run already.
  context.onClose(() => {
    flush();
    closeMirror(context);
  });

  return {
    flush,
    record(observation: Observation): void {
      if (waiting.push(observation) >= MAX_WAITING) flush();
      else timer ??= setTimeout(flush, FLUSH_AFTER_MS).unref();
    },
  };
});
