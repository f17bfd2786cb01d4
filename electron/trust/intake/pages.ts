import { headerOf, isWord, TOKEN_ALPHABET } from './shapes';

/** A page's head or foot has no more lines than this. */
const MARGIN_LINES = 3;
const FULL_LINE = 40;

const isPiece = (line: string): boolean => TOKEN_ALPHABET.test(line) && !/^[\d.-]+$/.test(line) && !isWord(line);

/** The lines of all pages, less the foot and the head that interrupt a token which runs on to the next page. */
export function joinPages(pages: string[]): { text: string; page: number }[] {
  const lines: { text: string; page: number }[] = [];
  for (const [index, page] of pages.entries()) {
    const own = page.split(/\r\n?|\n/).map((text) => ({ text: text.trim(), page: index + 1 }));
    const foot = lines
      .slice(-MARGIN_LINES - 1)
      .toReversed()
      .findIndex(({ text }) => isPiece(text) && text.length >= FULL_LINE);
    const head = own.slice(0, MARGIN_LINES + 1).findIndex(({ text }) => isPiece(text));
    const margins = [...lines.slice(lines.length - foot), ...own.slice(0, head)];
    const runsOn = foot >= 0 && head >= 0 && !headerOf(own[head]?.text ?? '');
    const isCut = runsOn && !margins.some(({ text }) => isPiece(text) || text.includes('eyJ'));
    if (isCut) lines.length -= foot;
    for (const line of own.slice(isCut ? head : 0)) lines.push(line);
  }
  return lines;
}
