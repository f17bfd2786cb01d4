import type { AskedFor } from './requests';

/** The verifier's own request, as a trace recorded it. */
export interface TracedRequest extends Omit<AskedFor, 'state'> {
  /** Where in the trace. */
  source: string;
}

export interface TicketToken {
  token: string;
  /** From the outside in, such as an attachment and its page. Empty for the file's own text. */
  places: string[];
  /** Within the last place, where that has lines. */
  line?: number;
  request?: TracedRequest;
}

/** Such as `vp.jwt:1` or `mail.eml > diploma.pdf > page 2 > QR code`. A paste has no name. */
export function sourceOf(name: string | undefined, { places, line }: Pick<TicketToken, 'places' | 'line'>): string {
  if (places.length === 0) return name === undefined ? `line ${line}` : `${name}:${line}`;
  return [...(name === undefined ? [] : [name]), ...places].join(' > ') + (line === undefined ? '' : `:${line}`);
}
