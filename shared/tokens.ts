import type { KeyAlgorithm } from './identity';

/** A PKCS #11 token that is plugged in. */
export interface TokenView {
  label: string;
  serial: string;
  model: string;
  /** `mistyped`: the last PIN that it was given was wrong. */
  pin: 'fine' | 'mistyped' | 'last-try' | 'locked';
  uri: string;
}

export interface TokenKeyView {
  uri: string;
  fingerprint: string;
  algorithm: KeyAlgorithm;
  /** The identity that has it on this network. */
  usedBy?: string;
}
