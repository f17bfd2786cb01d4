import type { Permission } from '@shared/cases';
import type { KeyPurpose } from '@shared/dids';
import type { Role } from '@shared/registry';
import type { HashAlgorithm } from '@shared/timestamps';
import type { PublicJwk } from '@trust/records';

/** Stands for the output of an earlier step of the same job. A review encodes `standIn` where text would not do. */
export type OutputReference = { $output: string; hex?: true; standIn?: string | number };

/** Attribute ids and salts are 64 hex digits without `0x`. */
export type AttributeRef = { did: string; attributeId: string };

export type DocumentKey = { id: string; publicJwk: PublicJwk };

/** Seconds since 1970. */
export type Period = { notBefore: number; notAfter: number };

/** `data` is public text that is stored beside the hash. */
export type StampedHash = { algorithm: number; hash: string; data: string };

/** A party of a case file, as `accountOf` gives it. */
export type CaseAccount = { bytes: string; type: number };

/** A time that the writer vouches for, in place of the block's. */
export type OwnTime = { seconds: number; proof: string };

type Reservation = { did: string; role: Role; parent?: AttributeRef };
type Filing = { did: string; token: string; role: Role; parent: AttributeRef };
type Schema = { schemaId: string; schema: string; metadata: string };
type Version = { hashes: StampedHash[]; info: string };
type CaseAccess = { caseId: string; by: CaseAccount; subject: CaseAccount; permission: Permission };

/** What can be written to a network. `Later` is what may stand for a value that an earlier step of the job makes. */
export interface Intents<Later = never> {
  /** A new attribute, which `parent` accredits; a root has no parent. `attributeIdOf` gives its id. */
  reserveAttribute: Reservation & { salt: string };
  /** Gives an attribute that exists a role and a parent anew, and empties it. */
  reopenAttribute: Reservation & { attributeId: string };
  revokeAttribute: AttributeRef & { parent: AttributeRef };
  fileAttribute: AttributeRef & { token: string | Later };
  /** These two need `filesWholeAttributes`. The first is for a DID that is not an issuer yet. */
  fileFirstAttribute: Filing;
  fileFurtherAttribute: Filing & { replacesRevision?: string };

  /** `data` is the proxy as JSON. */
  addProxy: { did: string; data: string };
  updateProxy: { did: string; proxyId: string; data: string };
  removeProxy: { did: string; proxyId: string };

  /** `document` is JSON: all of a DID document but its id, controllers and keys. */
  registerDid: { did: string; document: string; key: DocumentKey; period: Period };
  updateDocument: { did: string; document: string | Later };
  addController: { did: string; controller: string };
  removeController: { did: string; controller: string };
  addKey: { did: string; key: DocumentKey };
  allowKey: { did: string; keyId: string; purpose: KeyPurpose; period: Period };
  revokeKey: { did: string; keyId: string; notAfter: number | Later };
  expireKey: { did: string; keyId: string; notAfter: number | Later };
  /** The old key ends `duration` seconds after the new one begins. */
  rollKey: { did: string; key: DocumentKey; period: Period; oldKeyId: string; duration: number | Later };

  /** `schema` and `metadata` are JSON. */
  registerSchema: Schema;
  reviseSchema: Schema;

  timestamp: { hashes: StampedHash[] };
  startRecord: Version;
  addVersion: Version & { recordId: string };
  /** Names the record by a hash that it holds. */
  addVersionAfter: Version & { heldHash: string };
  addToVersion: Version & { recordId: string | Later; version: number | Later };
  annotateVersion: { recordId: string; version: number; info: string };
  detachHash: { recordId: string; version: number; hash: string };
  addOwner: { recordId: string; owner: string; period: Period };
  removeOwner: { recordId: string; owner: string };
  addHashAlgorithm: Omit<HashAlgorithm, 'id'>;
  changeHashAlgorithm: HashAlgorithm;

  allowCreator: { by: string; did: string; allowed: boolean };
  openCase: { caseId: string; metadata: string; creator: string; time?: OwnTime };
  removeCase: { caseId: string };
  grantAccess: CaseAccess;
  revokeAccess: Omit<CaseAccess, 'by' | 'subject'> & { by: string; subject: string };
  addEvent: {
    event: { caseId: string; reference: string; sender: string; origin: string; metadata: string };
    time?: OwnTime;
  };
}

export type IntentKind = keyof Intents;

export type Intent<Later = never> = { [Kind in IntentKind]: { kind: Kind } & Intents<Later>[Kind] }[IntentKind];
