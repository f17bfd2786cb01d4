import { mayMeanExpiry } from '@app/workspace/files/period-headings';
import { headingKey } from '@app/workspace/files/read-table';
import { quoted } from '@shared/text';

/** Headings under which a register says whether, when, where or for what an organisation is accredited. */
const GOVERNING_HEADING = new RegExp(
  [
    'stat(us|e|ut|o)|estado|[eé]tat|zustand|^tila$|^stan$',
    'revo[kc]|widerruf|suspend|withdr|cancel|terminat|reinstat|delete|remove|block|closed|disabled|enabled',
    '^(is|in)?(active|valid|accredited|approved)|^action$',
    '^(from|since|start|begin|effective|notbefore|duration|term$)|g[uü]ltig',
    'jurisdi|country|territor|scope|limit|restrict|schema|accreditedfor',
    '^(role|type)s?\\d*$',
  ].join('|'),
);
const GOVERNING_VALUE =
  /\b(r[eé]vo(k|c|qu|g)|widerrufen|entzogen|ingetrokken|peruutettu|suspend|withdrawn|cancell?ed|terminated|expired|inactive|rejected|struck off)/i;
/** Dates that are a matter of record, and bound no term. */
const RECORD_HEADING =
  /^(decisiondate|dateofdecision|decided(on)?|founded|established|lastcontact(ed)?|(last)?updated)$/;
const DATE = /^(\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d\d(\d\d)?$)/;

/**
 * A spreadsheet has columns of its own, such as contacts and notes, which only the directory keeps. A cell that may say whether
 * or how far its row holds is not: the row would be carried out against what it says.
 */
export function unreadCellFaults(cells: readonly (readonly [heading: string, value: string])[]): string[] {
  return cells
    .filter(([heading]) => !heading.startsWith('#'))
    .filter(
      ([heading, value]) =>
        GOVERNING_HEADING.test(headingKey(heading)) ||
        mayMeanExpiry(heading) ||
        GOVERNING_VALUE.test(value) ||
        (DATE.test(value) && !RECORD_HEADING.test(headingKey(heading))),
    )
    .slice(0, 3)
    .map(
      ([heading, value]) =>
        `${quoted(value)} in the column ${quoted(heading)} would be ignored. Name the column state, expires, jurisdiction or the like, or start its heading with # if it is only a remark.`,
    );
}

/** A column headed "Decision" may hold the outcome, and a row must not be granted against it. */
export function decisionFaults(decision: string | undefined): string[] {
  if (
    !decision ||
    (/\d/.test(decision) && !GOVERNING_VALUE.test(decision) && !/\b(denied|refused|pending)\b/i.test(decision))
  )
    return [];
  return [
    `${quoted(decision)} in the column "Decision" is not the reference of a decision, such as OKM/12/2027. Say it in the column state, or start the heading with # if it is only a remark.`,
  ];
}
