import { didsKnownAs } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import { eventsThatMayShow } from '@store/mirror/history-queries';
import type { EventQuery } from '@store/mirror/ledger-log';
import { wordsIn } from '@store/mirror/likeness';

/** Our own words for the events that every issuer has. A test holds `describeEvent` to them. */
const ROUTINE_WORDS = wordsIn(
  `the did ebsi was registered keys changed added may serve for from never proxy invited accredited renewed as ti tao
   roottao undefined until by it replaced written to and no revision of that is held here`,
);
const PART_OF_A_DATE = /^\d+(t\d*|z)?$/;

/** The events that may show every word of a text, oldest first. Undefined if any routine event may. */
export function likelyEventIds({ context, mirror }: OpenView, text: string, period: EventQuery) {
  const [first, ...others] = wordsIn(text)
    .filter((word) => !PART_OF_A_DATE.test(word) && !ROUTINE_WORDS.some((routine) => routine.startsWith(word)))
    .map((word) => new Set(eventsThatMayShow(mirror, word, didsKnownAs(context, word), period)));
  return first && [...first].filter((id) => others.every((ids) => ids.has(id)));
}
