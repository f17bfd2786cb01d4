import type { Seen } from './copies';
import type { ErrorBody } from './errors/index';
import type { Json } from './review';
import { plural } from './text';

export const HASHES_PER_TRANSACTION = 3;
export const HASHES_PER_VERSION = 10;
export const MAX_FILES = 20_000;
export const MAX_NOTE_LENGTH = 1000;

const nist = (arc: number): string => `2.16.840.1.101.3.4.2.${arc}`;

/** What Trustdesk can compute, by multihash name. SHA-1 is left out: two files can be made to share one. */
export const HASH_FUNCTIONS = {
  'sha2-256': { code: 0x12, bits: 256, ianaName: 'sha-256', oid: nist(1) },
  'sha2-384': { code: 0x20, bits: 384, ianaName: 'sha-384', oid: nist(2) },
  'sha2-512': { code: 0x13, bits: 512, ianaName: 'sha-512', oid: nist(3) },
  'sha3-224': { code: 0x17, bits: 224, ianaName: 'sha3-224', oid: nist(7) },
  'sha3-256': { code: 0x16, bits: 256, ianaName: 'sha3-256', oid: nist(8) },
  'sha3-384': { code: 0x15, bits: 384, ianaName: 'sha3-384', oid: nist(9) },
  'sha3-512': { code: 0x14, bits: 512, ianaName: 'sha3-512', oid: nist(10) },
  'keccak-256': { code: 0x1b, bits: 256, ianaName: 'keccak-256', oid: '' },
};
export type HashFunction = keyof typeof HASH_FUNCTIONS;
export const HASH_FUNCTION_NAMES = Object.keys(HASH_FUNCTIONS) as HashFunction[];

/** A row of the network's own table. */
export interface HashAlgorithm {
  id: number;
  bits: number;
  ianaName: string;
  oid: string;
  multihash: string;
  active: boolean;
}

/** The ledger knows addresses only. `did` is set where the key is known to be that DID's. */
export interface Account {
  /** In lower case. */
  address: string;
  did?: string;
  name?: string;
}

export const ANCHOR_KINDS = { snapshot: 'a snapshot', report: 'an audit report', journal: "a journal's head" };
export type AnchorKind = keyof typeof ANCHOR_KINDS;

export interface Timestamp extends Seen {
  /** As REST spells it: `uEi…`. */
  id: string;
  hash: string;
  algorithm?: string;
  /** The time of the first block that carried the hash. */
  at: string;
  block: number;
  transaction: string;
  by: Account;
  /** What its sender says that it is. */
  anchor?: AnchorKind;
  /** Its sender's note; or all the data, where another program wrote it. */
  note?: string;
  /** Known to this workspace only. */
  fileName?: string;
}

export interface FileCheck {
  file: string;
  /** `absent`: the network says so. `undetermined`: it could not be asked, and the mirror does not settle it. */
  status: 'timestamped' | 'absent' | 'undetermined' | 'unreadable';
  message: string;
  /** The one that was found, else the first that was tried. */
  hash?: string;
  timestamp?: Timestamp;
  source?: 'network' | 'mirror';
  error?: ErrorBody;
}

export interface RecordSummary extends Seen {
  /** As REST spells it: `u…`. */
  id: string;
  title?: string;
  versionCount: number;
  owners: Account[];
}

export interface RecordVersion {
  /** From 0, as the ledger counts. */
  number: number;
  files: { hash: string; fileName?: string; timestamp?: Timestamp }[];
  notes: string[];
  /** What other programs attached. */
  info: Json[];
}

export interface TimestampRecord extends RecordSummary {
  formerOwners: Account[];
  versions: RecordVersion[];
}

export function accountText({ address, did, name }: Account): string {
  return name && did ? `${name} (${did})` : (did ?? `the key ${address}`);
}

export function timestampText({ at, block, by }: Timestamp): string {
  return `at ${at.replace('.000', '')}, in block ${block}, by ${accountText(by)}`;
}

export function filesText(names: readonly string[]): string {
  return names.length === 1 ? String(names[0]) : plural(names.length, 'file');
}
