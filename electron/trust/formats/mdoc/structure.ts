import { Buffer } from 'node:buffer';
import { Tokenizer, Type } from 'cborg';
import { TrustdeskError } from '@shared/errors/index';
import { says, WordedError, type Words } from '../../words';
import { decodeCbor, Tagged, type CborMap } from '../cbor';

/** The tag of a byte string that holds CBOR. */
export const EMBEDDED = 24;

export function malformed(predicate: Words): TrustdeskError {
  return new WordedError('TOKEN_MALFORMED', says`The mdoc ${predicate}.`);
}

const lacks = (name: string) => malformed(says`lacks its ${{ name }}, or has it in another form`);

export function mapOf(value: unknown, name: string): CborMap {
  if (value instanceof Map) return value;
  throw lacks(name);
}

export function embeddedBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Tagged && value.tag === EMBEDDED && value.value instanceof Uint8Array) return value.value;
  throw lacks(name);
}

export function embeddedMap(value: unknown, name: string): CborMap {
  return mapOf(decodeCbor(embeddedBytes(value, name)), name);
}

/** Gives embedded CBOR as it stood in the message, with its tag and length. */
export type AsReceived = (content: Uint8Array) => Uint8Array;

/** Digests and signatures cover the tag and the length too, and not every wallet writes those in their shortest form. */
export function asReceivedIn(message: Uint8Array): AsReceived {
  const keyOf = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const received = new Map<string, Uint8Array>();
  const tokens = new Tokenizer(message, { allowBigInt: true });
  let tagAt: number | undefined;
  while (!tokens.done()) {
    const at = tokens.pos();
    const { type, value } = tokens.next();
    if (tagAt !== undefined && type === Type.bytes) received.set(keyOf(value), message.subarray(tagAt, tokens.pos()));
    tagAt = type === Type.tag && value === EMBEDDED ? at : undefined;
  }
  return (content) => received.get(keyOf(content)) ?? content;
}
