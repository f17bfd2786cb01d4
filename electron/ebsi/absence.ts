import type { HttpReply } from '@net/transport';
import { TrustdeskError } from '@shared/errors/index';
import { isObject, parseJson, textOf } from '@trust/json';
import { unexpectedStatus } from './http-errors';

// The legacy services answer 404 whenever their own call to the ledger fails, in the same words as for a record that
// does not exist. So a 404 is a claim, and this file decides when it is believed.

/** What the ledger never deletes. `item` is the id of an attribute's revision or of a schema, and otherwise empty. */
export interface LastingRecord {
  kind: 'did' | 'issuer' | 'attribute' | 'schema';
  did: string;
  item: string;
}

/** What was seen before. */
export interface Memory {
  exists(record: LastingRecord): boolean;
  sawRevoked(did: string, attributeId: string): boolean;
  attributeIds(did: string): string[];
}

export const NO_MEMORY: Memory = { exists: () => false, sawRevoked: () => false, attributeIds: () => [] };

/** The node denies something that the ledger holds. That is the node's fault, and says nothing about the record. */
export class MissingRecord extends TrustdeskError {
  constructor(registry: string, what: string) {
    super('NETWORK_UNAVAILABLE', `${registry} does not find ${what}, which is known to exist.`, {
      remedy:
        'Try again later, or on another node. If the network itself was reset, rebuild the mirror (`trustdesk sync --rebuild`).',
    });
  }
}

/** The node does not offer this route or this query. */
class NotServed extends TrustdeskError {}

function meaningOf404({ body }: HttpReply): 'absent' | 'failure' | 'no-route' {
  const problem = parseJson(body);
  if (!isObject(problem)) return 'no-route';
  if (/^urn:ebsi:problems:(?!route-).+-not-found$/.test(String(problem.type))) return 'absent';
  const detail = (textOf(problem.detail) ?? textOf(problem.message) ?? '').trim();
  if (/^(Cannot (GET|HEAD) |Route )/.test(detail)) return 'no-route';
  return detail !== '' || /\S Not Found$/i.test(String(problem.title)) ? 'absent' : 'failure';
}

/** Only a 404 in which the registry names what it lacks. */
export const saysAbsent = (reply: HttpReply): boolean => reply.status === 404 && meaningOf404(reply) === 'absent';

/** For a reply that is neither a record nor its absence. */
export function errorFor(registry: string, reply: HttpReply): TrustdeskError {
  const error = unexpectedStatus(registry, reply);
  const { status } = reply;
  const isNotServed = status === 404 ? meaningOf404(reply) === 'no-route' : [400, 405, 501].includes(status);
  return isNotServed ? new NotServed(error.code, error.message) : error;
}

/** Undefined where the node does not offer that read. Any other failure is still one. */
export function ifServed<Value>(read: Promise<Value>): Promise<Value | undefined> {
  return read.catch((error: unknown) => (error instanceof NotServed ? undefined : Promise.reject(error)));
}

export interface Doubt {
  registry: string;
  /** Such as `the DID did:ebsi:z…`. */
  what: string;
  /** Asks memory, and then the node by another route. It throws if the node is failing. */
  exists(): Promise<boolean>;
}

/** Gives undefined only if the node says "absent" twice, and in between shows that it is well and knows no better. */
export async function confirmed<Value>(
  read: () => Promise<Value | undefined>,
  { registry, what, exists }: Doubt,
): Promise<Value | undefined> {
  const first = await read();
  if (first !== undefined) return first;
  const isKnown = await exists();
  const second = await read();
  if (second === undefined && isKnown) throw new MissingRecord(registry, what);
  return second;
}

/** For what a list has just named, or what every registry has. */
export async function required<Value>(
  read: () => Promise<Value | undefined>,
  { registry, what }: Omit<Doubt, 'exists'>,
): Promise<Value> {
  const value = (await read()) ?? (await read());
  if (value === undefined) throw new MissingRecord(registry, what);
  return value;
}
