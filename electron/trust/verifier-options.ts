import type { KeyObject } from 'node:crypto';
import type { TrustPolicy } from '@shared/policy';
import type { ChainLink, Check, Verdict, Warning } from '@shared/report';
import type { Outside, TrustedLists } from './evidence';
import type { CompiledSchemas } from './schema-validator';

export interface VerifierOptions {
  outside?: Outside;
  trustedLists?: TrustedLists;
  /** Compiling takes far longer than a verdict, so verifiers that live briefly are handed these. */
  schemas?: CompiledSchemas;
  /** The EBSI trust chain unless given. */
  policy?: TrustPolicy;
}

/** More of the verifier's own request, which the holder's proof of an mdoc covers. */
export interface WalletRequest {
  /** Where the wallet was to send its response. */
  responseUri?: string;
  /** Of the page that asked through the Digital Credentials API. It stands for the audience. */
  origin?: string;
  /** RFC 7638, of the key to which the response was encrypted, in base64url. Not needed with that key itself. */
  keyThumbprint?: string;
  /** From a request of ISO 18013-7, Annex C, in base64url. */
  encryptionInfo?: string;
  /** Of a session at a reader: its CBOR in hex. It replaces all the rest. */
  sessionTranscript?: string;
  /** They open an encrypted response and check an mdoc's MAC. A key object prints and serialises as nothing. */
  decryptKeys?: KeyObject[];
}

export interface VerifyOptions extends WalletRequest {
  /** The `apu` of the encrypted response around an older wallet's mdoc. */
  walletNonce?: string;
  now: Date;
  /** Judge dates, keys and the registry at this moment instead of now. */
  at?: Date;
  /** Judge each token at the moment at which it says that it was issued. */
  atIssue?: boolean;
  /** With `atIssue`: so much later than that. */
  secondsAfterIssue?: number;
  audience?: string;
  nonce?: string;
  /** Where those two come from, if not from the user. Whoever assembled the verifier adds it to the summary. */
  requestNote?: string;
  /** Put the decoded token in the report. */
  includeContent?: boolean;
  /** For this token, instead of the verifier's. */
  policy?: TrustPolicy;
}

/** How an attribute in the registry stands. `chain` begins with the attribute itself. */
export interface JudgedChain {
  verdict: Verdict;
  /** What is wrong, or could not be checked. Empty when it is sound. */
  checks: Check[];
  warnings: Warning[];
  chain: ChainLink[];
}
