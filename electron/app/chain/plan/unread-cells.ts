import { quoted } from '@shared/text';
import { mayMeanExpiry } from '../../files/period-headings';
import { headingKey } from '../../files/read-table';

/** Headings under which a register says whether, when, where or for what an organisation is accredited. */
const GOVERNING_HEADING = new RegExp(
  [
    'stat(us|e|ut|o)|estado|[eé]tat|zustand|^tila$|^stan$',
    'revo[kc]|widerruf|suspend|withdr|cancel|terminat|reinstat|delete|remove|block|closed|disabled|enabled',
    '^(is|in)?(active|valid|accredited|approved)|^action$|^decision$',
    '^(from|since|start|begin|effective|notbefore|duration|term$)|g[uü]ltig',
    'jurisdi|country|territor|scope|limit|restrict|schema|accreditedfor',
    '^(role|type)s?\\d*$',
  ].join('|'),
);
const GOVERNING_VALUE =
  /\b(r[eé]vo(k|c|qu|g)|widerrufen|entzogen|ingetrokken|peruutettu|suspend|withdrawn|cancell?ed|terminated|expired|inactive|rejected|struck off)/i;
const DATE = /^(\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d\d(\d\d)?$)/;

/**
 * A spreadsheet has columns of its own, such as contacts and notes, which are passed over. A cell that may say whether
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
        DATE.test(value),
    )
    .slice(0, 3)
    .map(
      ([heading, value]) =>
        `${quoted(value)} in the column ${quoted(heading)} would be ignored. Name the column state, expires, jurisdiction or the like, or start its heading with # if it is only a remark.`,
    );
}
