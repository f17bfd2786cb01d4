import { Buffer } from 'node:buffer';
import { LONGEST_WRAP } from '../limits';

/** A COSE_Sign1 by its tag, perhaps inside a CWT's, or bare: a list of four that begins with a map in a byte string. */
const COSE_START = /^((d83d)?d284|84(4[1-9a-f]|5[0-7]|58..|59....)[ab])/;
/** A list of two that begins with the text `dcapi`: the encrypted response of ISO 18013-7, Annex C. */
const ENCRYPTED_START = '82656463617069';
const MAP_START = /^[ab]/;
const MDOC_NAMES = ['documents', 'documentErrors', 'issuerAuth', 'issuerSigned', 'nameSpaces'];
export const CBOR_HEAD_LENGTH = 64;

/** Whether these bytes begin as a COSE message or an mdoc does. It loads no decoder, and they may be cut off. */
export function isCborToken(bytes: Uint8Array): boolean {
  const head = Buffer.from(bytes.subarray(0, CBOR_HEAD_LENGTH));
  const hex = head.toString('hex');
  if (COSE_START.test(hex) || hex.startsWith(ENCRYPTED_START)) return true;
  // A text of up to 23 bytes follows one byte that gives its length.
  return (
    MAP_START.test(hex) && MDOC_NAMES.some((name) => head.includes(String.fromCharCode(0x60 + name.length) + name))
  );
}

/** The bytes of a COSE message or an mdoc that is written in hex, base64 or base64url. */
export function cborIn(text: string): Buffer | undefined {
  if (!/^[\w+/-]+={0,2}$/.test(text)) return undefined;
  const bytes = Buffer.from(text, /^[0-9a-f]+$/i.test(text) ? 'hex' : 'base64');
  return isCborToken(bytes) ? bytes : undefined;
}

/** The names that a response has at its very start, and nowhere inside. */
const RESPONSE_NAMES = ['\x69documents', '\x6edocumentErrors', '\x82\x65dcapi'];
const TAGGED_COSE_START = /^(d83d)?d284(4[1-9a-f]|5[0-7]|58..|59....)[ab]/;

const headIn = (line: string) => cborIn(line.slice(0, 2 * CBOR_HEAD_LENGTH));

/** Whether a line holds such a token that was not wrapped, so that no other line continues it. */
export function isUnwrappedCbor(line: string): boolean {
  return line.length > LONGEST_WRAP && headIn(line) !== undefined;
}

/** Whether a line begins such a token. A wrapped one has parts inside that begin as a whole one could. */
export function beginsCbor(line: string): boolean {
  const head = headIn(line);
  if (!head) return false;
  const isResponse = RESPONSE_NAMES.some((name) => head.includes(name, 0, 'latin1'));
  return isResponse || line.length > LONGEST_WRAP || TAGGED_COSE_START.test(head.toString('hex'));
}
