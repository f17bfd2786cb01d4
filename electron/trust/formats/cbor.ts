import { Buffer } from 'node:buffer';
import { decode, Tagged, type DecodeOptions } from 'cborg';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';
import { overLimit } from '../words';

export { encode as encodeCbor, Tagged } from 'cborg';

export type CborMap = Map<unknown, unknown>;

const OPTIONS: DecodeOptions = {
  useMaps: true,
  // Two readers could otherwise each take another of the two values.
  rejectDuplicateMapKeys: true,
  tags: new Proxy({}, { get: (_tags, tag) => Tagged.decoder(Number(tag)) }),
};

/** Every map is a `Map`, and every tag a `Tagged`. Throws `TOKEN_MALFORMED` or `LIMIT_EXCEEDED`. */
export function decodeCbor(bytes: Uint8Array): unknown {
  let value: unknown;
  try {
    value = decode(bytes, OPTIONS);
  } catch (cause) {
    if (cause instanceof RangeError) throw tooDeep();
    const fault = /repeat map key/.test(messageOf(cause)) ? 'has a key twice in one map' : 'is cut off or broken';
    throw new TrustdeskError('TOKEN_MALFORMED', `The CBOR ${fault}.`, { cause });
  }
  if (nestsDeeperThan(value, LIMITS.jsonDepth)) throw tooDeep();
  return value;
}

function tooDeep(): TrustdeskError {
  return overLimit('The CBOR is nested', LIMITS.jsonDepth, 'levels deep');
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false;
  const children: unknown[] = value instanceof Map ? [...value.keys(), ...value.values()] : Object.values(value);
  return levels === 0 || children.some((child) => nestsDeeperThan(child, levels - 1));
}

function nameOf(key: unknown): string {
  const name = jsonOf(key);
  return typeof name === 'string' ? name : JSON.stringify(name);
}

/** For a report: bytes become base64url, and a tag gives way to its content. */
export function jsonOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64url');
  if (value instanceof Tagged) return jsonOf(value.value);
  if (Array.isArray(value)) return value.map(jsonOf);
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [nameOf(key), jsonOf(item)]));
  return typeof value === 'bigint' ? String(value) : (value ?? null);
}
