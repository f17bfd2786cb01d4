import { z } from 'zod';
import type { Context } from '@app/workspace/context';
import { jsonInMail } from '@app/workspace/files/read-json';
import { formatFingerprint } from '@keys/fingerprint';
import { assertKnownVersion } from '@keys/key-files';
import { isPublicKey } from '@keys/private-key';
import { recipientOf, seal, unseal } from '@keys/seal';
import { TrustdeskError } from '@shared/errors/index';
import type { Card, Identity } from '@shared/identity';
import { parseInput } from '@shared/parse';
import { didFault } from '@trust/did/fault';
import { thumbprintOf } from '@trust/keys/jwk';
import { sha256Bytes } from '@trust/sha256';
import { workspaceKeyring } from './workspace-keyring';

export const MAX_CARD_BYTES = 65_536;
const CARD_FORMAT = 'trustdesk-card';

const Coordinate = z.base64url().length(43);
const CardKey = z.object({
  id: z.string().regex(/^[\w.~-]{1,1024}$/),
  role: z.enum(['control', 'signing', 'encryption']),
  publicJwk: z
    .object({
      kty: z.enum(['EC', 'OKP']),
      crv: z.enum(['P-256', 'secp256k1', 'Ed25519']),
      x: Coordinate,
      y: Coordinate.optional(),
    })
    .refine(isPublicKey, 'not a key on its curve'),
});
export const NetworkLabelShape = z.object({
  name: z.string().max(2048),
  baseUrl: z.string().max(2048),
  api: z.literal('core').optional(),
});
const Envelope = z.object({ format: z.literal(CARD_FORMAT), version: z.int() });
const CardShape = Envelope.extend({
  version: z.literal(1),
  name: z.string().max(256),
  did: z.string().refine((did) => didFault(did) === undefined, 'not a well-formed DID'),
  keys: z.array(CardKey).min(1).max(20),
  network: NetworkLabelShape.optional(),
});

export function cardOf({ name, did, keys }: Identity): Card {
  const inUse = keys.filter(({ state }) => state === 'active');
  const listed = inUse.map(({ id, role, publicJwk }) => ({ id, role, publicJwk }));
  return { format: CARD_FORMAT, version: 1, name, did, keys: listed };
}

/** Both sides read this to each other: a card that was swapped on its way has another. */
export function cardFingerprint({ did, keys }: Card): string {
  const entries = keys.map(({ id, role, publicJwk }) => [role, id, thumbprintOf(publicJwk)]).sort();
  return formatFingerprint(sha256Bytes(JSON.stringify([CARD_FORMAT, did, entries])));
}

/** Takes a card as a file holds it, or as it was pasted from a mail: quoted, fenced or among other lines. */
export function parseCard(text: string, name = 'The card'): Card {
  const json = jsonInMail(text);
  const envelope = Envelope.safeParse(json).data;
  if (!envelope) {
    const fault =
      json === undefined && text.includes(CARD_FORMAT) ? 'is cut off or damaged' : 'is not a Trustdesk card';
    throw new TrustdeskError('CARD_INVALID', `${name} ${fault}.`);
  }
  assertKnownVersion(name, envelope.version);
  return parseInput(CardShape, json, name, 'CARD_INVALID');
}

/** A JWE that only the card's holder can open. */
export async function sealToCard(card: Card, text: string): Promise<string> {
  const key = card.keys.findLast(({ role, publicJwk }) => role === 'encryption' && publicJwk.crv === 'P-256');
  if (key) return seal(key.publicJwk, text);
  throw new TrustdeskError('CARD_INVALID', `The card of ${card.did} has no key to encrypt to.`, {
    remedy: 'Ask for the card of a did:ebsi identity.',
  });
}

export async function openSealed(context: Context, identity: Identity, jwe: string): Promise<string> {
  const recipient = await recipientOf(jwe);
  const key = identity.keys.find(({ role, thumbprint }) => role === 'encryption' && thumbprint === recipient);
  if (!key)
    throw new TrustdeskError('SEAL_NOT_OURS', `This was encrypted to another card than that of ${identity.name}.`);
  return unseal(await workspaceKeyring(context).load(key), jwe);
}

export const askFingerprint = (whom: string, fingerprint: string): string =>
  `Ask ${whom}, by another channel, whether the card's fingerprint is ${fingerprint}.`;

export const successorWarning = (card: Card, name: string): string =>
  `${askFingerprint('the successor', cardFingerprint(card))} Whoever made it can then read the records of ${name}, act in its name, and end its present keys.`;
