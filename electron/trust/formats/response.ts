import { Findings } from '../checks/findings';
import type { Opened, OpenedOther } from './opened';

/** A wallet's response that holds none or several tokens, each with a proof of its own. */
export interface OpenedResponse extends OpenedOther {
  parts: Opened[];
}

export function responseOf(parts: Opened[]): OpenedResponse {
  // Said wherever it is not taken apart, as inside a presentation.
  const read = new Findings();
  read.unknown('format', 'FORMAT_UNSUPPORTED', "A wallet's whole response stands where one credential belongs.");
  const payload = { documents: parts.map(({ content }) => content?.payload) };
  return { kind: 'other', format: 'wallet_response', content: { payload }, read, parts };
}

export const isResponse = (opened: Opened): opened is OpenedResponse => 'parts' in opened;
