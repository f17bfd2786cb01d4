import { isDeepStrictEqual } from 'node:util';
import type { LedgerEvent } from '@shared/ledger-events';
import { isObject, listOf, parseJson } from '../json';
import { RELATIONSHIPS, type DidDocument, type PublicJwk } from '../records';

type Event = Pick<LedgerEvent, 'name' | 'args' | 'time'>;

/** What the DID Registry stores. Dates belong to relationships, and are in seconds. */
interface Registration {
  baseDocument: string;
  controllers: string[];
  keys: Map<string, Event['args']>;
  uses: { name: string; keyId: string; notBefore: number; notAfter: number }[];
}

/** 2100-01-01. A later date stands for "never". */
const FAR_FUTURE = 4_102_444_800;

/** The times after an event, in milliseconds, at which it changes the document again. */
export function keyDatesOf({ args: { notBefore, notAfter, duration }, time }: Event): number[] {
  return [Number(notBefore), Number(notAfter) + 1, Number(notBefore) + Number(duration) + 1]
    .filter((seconds) => seconds * 1000 > time && seconds < FAR_FUTURE)
    .map((seconds) => seconds * 1000);
}

function apply(held: Registration, { name, args }: Event): void {
  const keyId = String(args.vMethodId);
  const [notBefore, notAfter] = [Number(args.notBefore), Number(args.notAfter)];
  const use = (names: string[]) => held.uses.push(...names.map((name) => ({ name, keyId, notBefore, notAfter })));
  const end = (id: unknown, at: number): string[] => {
    const ended = held.uses.filter((other) => other.keyId === id);
    for (const other of ended) other.notAfter = at;
    return ended.map((other) => other.name);
  };
  if ('publicKey' in args) held.keys.set(keyId, args);
  if ('baseDocument' in args) held.baseDocument = String(args.baseDocument);
  if (name === 'DidDocumentInserted') use(['authentication', 'capabilityInvocation']);
  else if (name === 'VerificationRelationshipAdded') use([String(args.name)]);
  else if (name === 'VerificationMethodRolled') use(end(args.oldVMethodId, notBefore + Number(args.duration)));
  else if (name === 'VerificationMethodRevoked' || name === 'VerificationMethodExpired') end(keyId, notAfter);
  else if (name === 'ControllerAdded') held.controllers.push(String(args.controller));
  else if (name === 'ControllerRevoked') held.controllers = held.controllers.filter((did) => did !== args.controller);
}

function objectIn(text: string): object {
  const value = parseJson(text);
  return isObject(value) ? value : {};
}

function jwkOf({ publicKey, isSecp256k1 }: Event['args']): PublicJwk {
  const bytes = Buffer.from(String(publicKey).slice(2), 'hex');
  if (!isSecp256k1) return objectIn(bytes.toString()) as PublicJwk;
  const [x, y] = [bytes.subarray(-64, -32), bytes.subarray(-32)].map((half) => half.toString('base64url'));
  return { kty: 'EC', crv: 'secp256k1', x, y };
}

/**
 * The document that the registry served after these events, with the keys that were valid at a time (in
 * milliseconds). Undefined unless they include its registration.
 */
export function replayDocument(did: string, events: readonly Event[], validAt: number): DidDocument | undefined {
  const start = events.findLastIndex(({ name }) => name === 'DidDocumentInserted');
  if (start < 0) return undefined;
  const held: Registration = { baseDocument: '', controllers: [did], keys: new Map(), uses: [] };
  for (const event of events.slice(start)) apply(held, event);

  const second = Math.floor(validAt / 1000);
  const live = held.uses.filter(({ notBefore, notAfter }) => notBefore <= second && second <= notAfter);
  const document: DidDocument = Object.assign(objectIn(held.baseDocument), {
    id: did,
    controller: held.controllers,
    verificationMethod: [...held.keys]
      .filter(([id]) => live.some(({ keyId }) => keyId === id))
      .map(([id, key]) => ({ id: `${did}#${id}`, type: 'JsonWebKey2020', controller: did, publicKeyJwk: jwkOf(key) })),
  });
  for (const relationship of RELATIONSHIPS) {
    const ids = live.filter(({ name }) => name === relationship).map(({ keyId }) => `${did}#${keyId}`);
    if (ids.length > 0 || relationship in document) document[relationship] = ids;
  }
  return document;
}

/** Equal for documents that give the same keys the same rights, however a node lays them out. */
function rightsIn(document: DidDocument): string {
  const keys = (document.verificationMethod ?? []).map(({ id, publicKeyJwk: jwk }) => `${id} ${jwk?.x ?? jwk?.n}`);
  const lists = [keys, listOf(document.controller), ...RELATIONSHIPS.map((name) => listOf(document[name]))];
  return JSON.stringify(lists.map((list) => (list.length > 1 ? list.toSorted() : list)));
}

/** The services count too, since they hold the statements of endings. */
export const isSameDocument = (one: DidDocument | null | undefined, other: DidDocument | null | undefined): boolean =>
  Boolean(one && other && rightsIn(one) === rightsIn(other) && isDeepStrictEqual(one.service, other.service));
