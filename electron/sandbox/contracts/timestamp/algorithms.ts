import type { ApiVersions } from '@shared/network';
import { ensure, type Call } from '../../chain/call';
import type { Collection } from '../../state/storage';
import type { PoliciesContract } from '../policies';

export const ACTIVE = 1;

/** From the multihash standard. */
export const MULTIHASH_CODES = new Map([
  ['sha1', 0x11],
  ['sha2-256', 0x12],
  ['sha2-512', 0x13],
  ['sha3-512', 0x14],
  ['sha3-384', 0x15],
  ['sha3-256', 0x16],
  ['sha3-224', 0x17],
  ['shake-128', 0x18],
  ['shake-256', 0x19],
  ['keccak-224', 0x1a],
  ['keccak-256', 0x1b],
  ['keccak-384', 0x1c],
  ['keccak-512', 0x1d],
  ['blake3', 0x1e],
  ['sha2-384', 0x20],
]);

export interface HashAlgorithm {
  /** In bits. */
  outputLength: number;
  ianaName: string;
  oid: string;
  status: number;
  multiHash: string;
}

const STANDARD: HashAlgorithm[] = Object.entries({
  'sha-256': 1,
  'sha-384': 2,
  'sha-512': 3,
  'sha3-224': 7,
  'sha3-256': 8,
  'sha3-384': 9,
  'sha3-512': 10,
}).map(([ianaName, arc]) => ({
  outputLength: Number(ianaName.slice(-3)),
  ianaName,
  oid: `2.16.840.1.101.3.4.2.${arc}`,
  status: ACTIVE,
  multiHash: ianaName.replace('sha-', 'sha2-'),
}));

/** The Timestamp contract's hash algorithms, numbered from 0. */
export class HashAlgorithms {
  constructor(
    readonly all: Collection<HashAlgorithm>,
    private readonly policies: PoliciesContract,
    private readonly version: ApiVersions['timestamp'],
  ) {}

  get(id: number): HashAlgorithm | undefined {
    return this.all.get(String(id));
  }

  /** Those that EBSI's own bootstrap registers. */
  ensureStandard(): void {
    for (const algorithm of STANDARD.slice(this.all.length)) this.all.set(String(this.all.length), algorithm);
  }

  insert(call: Call, algorithm: HashAlgorithm): void {
    this.#requireRights(call, 'insertHashAlgorithm', algorithm);
    ensure(algorithm.ianaName, 'ianaName unknown', 'IanaNameUnknown');
    const isTaken = this.all.entries().some(([, { ianaName }]) => ianaName === algorithm.ianaName);
    ensure(this.version === 'v3' || !isTaken, 'ianaName defined', 'IanaNameDefined');
    this.all.set(String(this.all.length), algorithm);
  }

  update(call: Call, { hashAlgorithmId, ...algorithm }: HashAlgorithm & { hashAlgorithmId: number }): void {
    this.#requireRights(call, 'updateHashAlgorithm', algorithm);
    const held = this.get(hashAlgorithmId);
    ensure(held, 'hashAlgorithmId unknown', 'HashAlgorithmIdUnknown');
    ensure(algorithm.ianaName, 'ianaName unknown', 'IanaNameUnknown');
    ensure(this.version !== 'v3' || held.ianaName !== algorithm.ianaName, 'ianaName value already set');
    this.all.set(String(hashAlgorithmId), algorithm);
  }

  #requireRights(call: Call, method: string, { outputLength, status }: HashAlgorithm): void {
    const isCore = this.version === 'core';
    this.policies.requirePolicy(`${isCore ? 'Timestamp' : 'TS'}:${method}`, call);
    ensure(isCore || outputLength > 0, 'outputLength==0');
    ensure(status > 0, 'status==0', 'StatusUndefined');
  }
}
