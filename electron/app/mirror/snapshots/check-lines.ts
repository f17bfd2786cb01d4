import { eventRow, type EventRow } from '@store/mirror/ledger-log';
import { restorable, type Restorable } from '@store/mirror/record-writer';
import { NEWLINE, parseLine, type Line } from './format';

export interface CheckedLines {
  /** The lines that are sound. Checking ends at the first that is not. */
  count: number;
  fault?: 'no-record' | 'cut-off';
  progress: Extract<Line, { kind: 'sync' | 'ledger' }>[];
  events: EventRow[];
  versions: Restorable[];
}

/** Checks some of a snapshot's lines, and makes them ready to be stored. */
export function checkLines(bytes: Uint8Array): CheckedLines {
  const checked: CheckedLines = { count: 0, progress: [], events: [], versions: [] };
  const isCutOff = bytes.at(-1) !== NEWLINE;
  const lines = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length - (isCutOff ? 0 : 1));
  for (const text of lines.toString().split('\n')) {
    const line = parseLine(text);
    if (!line) return { ...checked, fault: isCutOff ? 'cut-off' : 'no-record' };
    if (line.kind === 'sync' || line.kind === 'ledger') checked.progress.push(line);
    else if (line.kind === 'event') checked.events.push(eventRow(line.value));
    else checked.versions.push(restorable(line, line.since, line.lastSeen));
    checked.count++;
  }
  return checked;
}
