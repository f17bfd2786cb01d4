import { SHORTEST_WRAP } from '../limits';
import { beginsEncoded } from './encoded';
import { FORM_START, tokensInForm } from './envelopes';
import { explainLink } from './requests';
import { headerOf } from './shapes';

export interface Word {
  word: string;
  /** Nothing follows it on its line. */
  isLast: boolean;
  isLink: boolean;
}

export const beginsToken = (text: string): boolean => text.startsWith('eyJ') || beginsEncoded(text);

/** The words of a line that are tokens, encoded files or links to either, as in a mail, a log or a row of a table. */
export function wordsOf(line: string): Word[] {
  const words: Word[] = [];
  for (const { 0: run, index } of line.matchAll(/[^\s<>"'`“”‘’«»]+/g)) {
    const endsLine = index + run.length === line.length;
    const link = run.includes('=') ? run.replace(/^[([]|[.,;:!?)\]]{1,4}$/g, '') : '';
    const isLink = FORM_START.test(link) && (link.includes('://') || link.includes('vp_token='));
    if (isLink && (explainLink(link) || tokensInForm(link).length > 0 || (endsLine && link.includes('vp_token=')))) {
      words.push({ word: link, isLast: endsLine, isLink });
      continue;
    }
    for (const { 0: word, index: at } of run.matchAll(
      /(?<![\w-])e[yw][\w.~-]+(?:[+/=][\w+/=]*)?|(?<![\w-])(?![\w+/-]{0,200}\/eyJ[\w-]+\.)[\w+/-]{20,}={0,2}/g,
    )) {
      const isLast = endsLine && at + word.length === run.length;
      const [compact = ''] = word.includes('.') ? word.split(/[+/=]/, 1) : [word];
      const isStart = word.startsWith('eyJ') && !isLink && (isLast || word.length >= SHORTEST_WRAP);
      if (headerOf(compact) || isStart || beginsEncoded(word)) words.push({ word: compact, isLast, isLink: false });
    }
  }
  return words;
}
