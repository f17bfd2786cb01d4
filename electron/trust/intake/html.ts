import { convert } from 'html-to-text';

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];

/** What a reader sees, with the addresses of links and pictures. No letter changes its case, and no line is wrapped. */
export function textOfHtml(html: string): string {
  return convert(html, {
    wordwrap: false,
    limits: { maxDepth: 200, maxInputLength: html.length },
    selectors: [
      ...[...HEADINGS, 'td', 'th', 'tr', 'textarea'].map((selector) => ({ selector, format: 'block' })),
      { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: [' <', '>'] } },
      { selector: 'img', options: { linkBrackets: [' <', '> '] } },
    ],
  });
}
