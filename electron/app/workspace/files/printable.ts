import { escapeHtml, revealInvisible } from '@shared/text';

export const text = (value: string | number): string => escapeHtml(revealInvisible(String(value)));

const STYLE = `
body { font: 13px/1.5 system-ui, sans-serif; color: #1b2230; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 22px } h2 { font-size: 16px; margin: 2rem 0 0; break-after: avoid } h2 + p { break-after: avoid }
table { border-collapse: collapse; width: 100%; table-layout: fixed; margin: .5rem 0 }
th, td { border-top: 1px solid #ccd2dc; padding: 6px 12px 6px 0; text-align: left; vertical-align: top; overflow-wrap: anywhere }
tr { break-inside: avoid } .facts th { width: 11rem } .findings th:first-child { width: 38% }
code { font: 11px ui-monospace, monospace; color: #444d5e } code, .findings strong { display: block }
.critical { color: #a31515 } .warning { color: #7a4d00 } .info { color: #444d5e }
@page { margin: 16mm } @media print { body { margin: 0; max-width: none } }`;

export const fact = (name: string, ...values: (string | undefined)[]): string =>
  values[0] === undefined
    ? ''
    : `<tr><th>${name}</th><td>${values.map((value) => text(value ?? '')).join('<br>')}</td></tr>\n`;

/** The start of a page with no script and no outside resource. */
export const pageStart = (title: string): string => `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${text(title)}</title><style>${STYLE}</style></head><body><main>
<h1>${text(title)}</h1>`;

export const PAGE_END = '</main></body></html>\n';
