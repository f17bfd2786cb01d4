import type { Opened } from '../formats/opened';
import { isObject } from '../json';
import { sha256 } from '../sha256';

const sorted = (_name: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

/** The same for one credential however it is wrapped or indented, and whichever of its claims are disclosed. */
export function digestOf({ signedBytes, proof, content }: Opened): string {
  return sha256(signedBytes ?? proof?.data ?? JSON.stringify(content, sorted));
}
