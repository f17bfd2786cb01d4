import type { Opened } from '../formats/opened';
import { sortedJson } from '../json';
import { sha256 } from '../sha256';

/** The same for one credential however it is wrapped or indented, and whichever of its claims are disclosed. */
export function digestOf({ signedBytes, proof, content }: Opened): string {
  return sha256(signedBytes ?? proof?.data ?? sortedJson(content));
}
