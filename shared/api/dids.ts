import { z } from 'zod';
import { KEY_PURPOSES, type DidView } from '../dids';
import type { Review } from '../review';
import { Algorithm, IdentityName, TokenUri } from './identities';
import { DateText, FileHandle, operation, Reason } from './operation';

export const MAX_DOCUMENT_BYTES = 32 * 1024;

/** A key's id, with or without the DID before it, or its fingerprint. */
const Key = z.string().trim().min(1).max(2048);
const JsonSource = z.union([z.string().max(MAX_DOCUMENT_BYTES), FileHandle]);
const Text = z.string().trim().min(1).max(2048);

/** Without either, a new key is kept as the one before it is. */
export const KeyPlace = { pkcs11: TokenUri.optional(), software: z.boolean().optional() };

const DidChange = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('updateBase'), document: JsonSource }),
  z.strictObject({ kind: z.literal('addService'), id: Text, type: Text, endpoint: z.url().max(2048) }),
  z.strictObject({ kind: z.literal('removeService'), id: Text }),
  z.strictObject({ kind: z.literal('addController'), controller: IdentityName }),
  z.strictObject({ kind: z.literal('revokeController'), controller: IdentityName }),
  z.strictObject({
    kind: z.literal('addKey'),
    role: z.enum(['control', 'signing']).default('signing'),
    algorithm: Algorithm.optional(),
    ...KeyPlace,
    /** A key that is kept elsewhere. Without it, one is made here. */
    publicJwk: JsonSource.optional(),
    purposes: z.array(z.enum(KEY_PURPOSES)).min(1).optional(),
  }),
  z.strictObject({
    kind: z.literal('addPurpose'),
    key: Key,
    purpose: z.enum(KEY_PURPOSES),
    until: DateText.optional(),
  }),
  z.strictObject({ kind: z.literal('revokeKey'), key: Key, since: DateText.optional() }),
  z.strictObject({ kind: z.literal('expireKey'), key: Key, at: DateText }),
  z.strictObject({ kind: z.literal('rollKey'), key: Key, graceDays: z.int().min(0).max(3650).default(30) }),
]);
export type DidChange = z.output<typeof DidChange>;

// Those that may make a key have the effect `write`: it is stored before the review is shown.
export const didsApi = {
  'dids.show': operation('read', { did: IdentityName }).returns<DidView>(),
  /** `as` is registered already, and registers the DID of `name` with that identity's own keys. */
  'dids.register': operation('write', { name: IdentityName, as: IdentityName }).returns<Review>(),
  /** `did` is that of `as` unless given. */
  'dids.change': operation('write', {
    as: IdentityName,
    did: IdentityName.optional(),
    change: DidChange,
    reason: Reason,
  }).returns<Review>(),
  /** `key` may also be a role: `control`, `signing` or `encryption`. */
  'dids.rotate': operation('write', {
    as: IdentityName,
    key: Key,
    graceDays: z.int().min(0).max(3650).optional(),
    ...KeyPlace,
    reason: Reason,
  }).returns<Review>(),
  'dids.stolen': operation('write', {
    as: IdentityName,
    keys: z.array(Key).min(1).max(50),
    /** What the keys signed before this stays valid. Without it, nothing does. */
    since: DateText.optional(),
    /** Also revoke every key and controller that this workspace does not hold. Needed where a thief could have added one. */
    evict: z.boolean().optional(),
    ...KeyPlace,
    reason: Reason,
  }).returns<Review>(),
};
