import { z } from 'zod';
import type { Identity } from '../identity';
import type { Review } from '../review';
import { KeyPlace } from './dids';
import { IdentityName, PartyInput, Passphrase, TokenUri } from './identities';
import { FileHandle, operation, Reason } from './operation';

export interface ProofCheck {
  /** A `warning` is something left to do or to know, which gives the old keys no power today. */
  status: 'pass' | 'warning' | 'fail';
  message: string;
}

/** What the registries say of the keys that a handover ended. */
export interface HandoverProof {
  format: 'trustdesk-handover-proof';
  version: 1;
  did: string;
  network: string;
  checkedAt: string;
  /** No check fails. */
  closed: boolean;
  checks: ProofCheck[];
  /** Those that were signed again, and have yet to be accepted. */
  invitations: string[];
}

const Ending = {
  /** Keys and controllers that stay, though this workspace does not hold them. */
  keep: z.array(IdentityName).max(50).default([]),
  /** Nothing that the old keys ever signed verifies afterwards. */
  void: z.boolean().default(false),
  /** The DID document lists what they signed, so that they can backdate nothing. */
  list: z.boolean().default(true),
  reason: Reason,
};
const RecoveryFile = { file: FileHandle, passphrase: Passphrase };

export const handoverApi = {
  /** The successor makes keys for a DID that exists. Its card then goes to the present holder. */
  'handover.request': operation('write', {
    name: z.string().max(256),
    did: PartyInput,
    pkcs11: TokenUri.optional(),
  }).returns<Identity>(),
  /** The present holder adds those keys to the DID, and packs its records for the successor. */
  'handover.grant': operation('write', { as: IdentityName, card: FileHandle, reason: Reason }).returns<Review>(),
  /** What the last grant packed. */
  'handover.file': operation('read', { as: IdentityName }).returns<FileHandle | null>(),
  /** The successor takes the records in, and ends every key that this workspace does not hold. */
  'handover.finish': operation('write', { as: IdentityName, file: FileHandle.optional(), ...Ending }).returns<Review>(),
  /** Where the workspace stays: it gets new keys, and all others end. */
  'handover.replace': operation('write', { as: IdentityName, ...KeyPlace, ...Ending }).returns<Review>(),
  /** Null if there has been no handover here. */
  'handover.proof': operation('read', { as: IdentityName }).returns<{
    proof: HandoverProof;
    file: FileHandle;
  } | null>(),

  /** The key is in that file alone, and can do nothing until it is added. */
  'handover.makeRecoveryKey': operation('write', { as: IdentityName, passphrase: Passphrase }).returns<FileHandle>(),
  'handover.addRecoveryKey': operation('write', { as: IdentityName, ...RecoveryFile }).returns<Review>(),
  'handover.checkRecoveryKey': operation('read', RecoveryFile).returns<{
    did: string;
    name: string;
    fingerprint: string;
    controls: boolean;
  }>(),
  /** Before the review, it takes the key into this workspace and retires the keys that cannot be had. */
  'handover.recover': operation('write', {
    ...RecoveryFile,
    name: z.string().max(256).optional(),
    pkcs11: TokenUri.optional(),
    ...Ending,
  }).returns<Review>(),
};
