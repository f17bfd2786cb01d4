import { didsKnownAs } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import { eventsThatMayShow } from '@store/mirror/history-queries';
import type { EventQuery } from '@store/mirror/ledger-log';
import { wordsIn } from '@store/mirror/likeness';

/** Our own words for the events that every issuer has. A test holds `describeEvent` to them. */
const ROUTINE_WORDS = wordsIn(
  `the did ebsi was registered keys changed added may serve for from never proxy invited accredited as ti tao
   roottao undefined until by it replaced written to and no revision of that is held here`,
);
const DATE = /^\d{4}(-\d\d?){0,2}(?=$|[t-])/i;
const PART_OF_A_DATE = /^(\d{1,3}(t\d*|z)?|\d{4})$/;

const beginsOneOf = (words: string[], start: string): boolean => words.some((word) => word.startsWith(start));

/** Leaves out the words that any routine event may show. */
function tellingWords(typed: string): { word: string; date: string | null }[] {
  const [date] = DATE.exec(typed) ?? [];
  if (date) return [{ word: date.slice(0, 4), date }];
  const words = wordsIn(typed).filter((word) => !PART_OF_A_DATE.test(word) && !beginsOneOf(ROUTINE_WORDS, word));
  return words.map((word) => ({ word, date: null }));
}

/** The events that may show every word of a text, newest first. */
export function likelyEventIds({ context, mirror }: OpenView, text: string, period: EventQuery): number[] {
  const idsOf = ({ word, date }: { word: string; date: string | null }): number[] => {
    const isOfRevoked = beginsOneOf(['revoked', 'reinstated'], word);
    const isOfRenewed = date !== null || 'renewed'.startsWith(word);
    const sought = { word, date, alsoDids: didsKnownAs(context, word), isOfRevoked, isOfRenewed };
    return eventsThatMayShow(mirror, sought, period);
  };
  const [first = { word: '', date: null }, ...others] = text.split(/\s+/).flatMap(tellingWords);
  const sets = others.map((other) => new Set(idsOf(other)));
  return idsOf(first).filter((id) => sets.every((ids) => ids.has(id)));
}
