import { Buffer } from 'node:buffer';
import { errorWith } from '@shared/errors';
import type { WalletRequest } from '@trust/verifier-options';

/** As the user wrote it. */
export type StatedRequest = Omit<WalletRequest, 'decryptKeys'>;

/** Tag 24 and the head of its byte string, which SessionTranscriptBytes has around the transcript. */
const EMBEDDING = /^d818(4.|5[0-7]|58..|59....)/;

const invalid = errorWith('INVALID_INPUT');

function bytesOf(text: string): Buffer {
  const plain = text.replace(/[\s:]/g, '');
  if (/^([\da-f]{2})+$/i.test(plain)) return Buffer.from(plain, 'hex');
  return Buffer.from(/^[\w+/-]+={0,2}$/.test(plain) ? plain : '', 'base64');
}

function thumbprintOf(text: string): string {
  const bytes = bytesOf(text);
  if (bytes.length === 32) return bytes.toString('base64url');
  throw invalid('The key thumbprint is not a SHA-256 digest.', 'Give its 32 bytes in base64url or hex.');
}

function transcriptOf(text: string): string {
  const hex = bytesOf(text).toString('hex').replace(EMBEDDING, '');
  if (hex.startsWith('83')) return hex;
  throw invalid('The session transcript is not a CBOR list of three parts.', 'Give its bytes in hex or base64url.');
}

/** A browser gives an origin without a path or a last slash. An app's origin has a form of its own. */
function originOf(text: string): string {
  const origin = text.replace(/^origin:/, '');
  if (!URL.canParse(origin)) throw invalid('The origin is not an address.', 'Write it as https://verifier.example.');
  return /^https?:/i.test(origin) ? new URL(origin).origin : origin;
}

/** A slip in these would look like a forged proof, so what cannot be right is refused before any token is judged. */
export function readWalletRequest(stated: StatedRequest): StatedRequest {
  const { responseUri, origin, keyThumbprint, sessionTranscript, encryptionInfo } = stated;
  if (responseUri !== undefined && origin !== undefined)
    throw invalid('A request has a response address or an origin, and both were given.', 'Give the one that it had.');
  if (responseUri !== undefined && !URL.canParse(responseUri))
    throw invalid('The response address is not a URL.', "Give the request's response_uri exactly as it was sent.");
  return {
    ...(responseUri && { responseUri }),
    ...(origin && { origin: originOf(origin) }),
    ...(keyThumbprint && { keyThumbprint: thumbprintOf(keyThumbprint) }),
    ...(sessionTranscript && { sessionTranscript: transcriptOf(sessionTranscript) }),
    ...(encryptionInfo && { encryptionInfo }),
  };
}
