// All that `trustdesk/verify` offers. The package's type declarations are made from this file, so its imports are relative.
import type { KeyObject } from 'node:crypto';
import type { TrustPolicy } from '../../shared/policy';
import type { Report } from '../../shared/report';
import type { JwsSigner } from '../trust/signer';

export type { Facts } from '../../shared/facts';
export type { TrustPolicy } from '../../shared/policy';
export type { ChainLink, Check, Report, Verdict, Warning } from '../../shared/report';
export type { JwsSigner as Signer };

export type Source =
  /** `core-pilot`, `preprod`, `prod`, the legacy `pilot`, or a base URL. */
  | { network: string; snapshot?: undefined }
  /** The path of a snapshot file. No socket is opened. */
  | { snapshot: string; network?: undefined };

export type VerifierOptions = Source & {
  /** The RootTAOs at which a chain may end. Without them, any in the registry. */
  pinnedRoots?: string[];
  /** A built-in policy's name, or a policy. The EBSI trust chain unless given. */
  policy?: string | TrustPolicy;
  /** Certificates in PEM, for issuers that are known by a certificate. */
  trustAnchors?: string[];
  /** Hosts outside the network that a token may make this verifier contact. */
  allowHosts?: string[];
  /** For how long the registries' answers are used again: 30 unless given. With 0, each call reads afresh. */
  reuseSeconds?: number;
};

export interface VerifyOptions {
  audience?: string;
  nonce?: string;
  /** The moment to judge, if it is not now. */
  at?: Date | 'issued';
  /** Put the decoded token into the report's `content`. */
  decode?: boolean;
  /** More of the request that an EU wallet answered, as in `trustdesk verify`. */
  responseUri?: string;
  origin?: string;
  keyThumbprint?: string;
  sessionTranscript?: string;
  encryptionInfo?: string;
  decryptKeys?: KeyObject[];
}

export interface CredentialOptions {
  types: string[];
  /** The holder's DID as `id`, and the claims. */
  subject: { id: string } & Record<string, unknown>;
  /** The id of a schema in the registry. */
  schema: string;
  /** The id of the attribute that holds the issuer's accreditation. */
  accreditation?: string;
  /** The `credentialStatus`. Without one, the credential can never be revoked. */
  status?: Record<string, unknown> | Record<string, unknown>[];
  id?: string;
  validFrom?: Date;
  expiresAt?: Date;
}

export interface PresentationOptions {
  credentials: string[];
  audience: string;
  nonce?: string;
  /** In an hour unless given. */
  expiresAt?: Date;
}

export interface Verifier {
  /** Whatever is wrong with the token is in the report. It rejects only for a wrong call. */
  verify(token: string | object, options?: VerifyOptions): Promise<Report>;
  /** Signs a credential that cites this network's registries, and rejects unless it then verifies. */
  createCredential(signer: JwsSigner, options: CredentialOptions): Promise<string>;
  close(): Promise<void>;
}

export declare function createVerifier(options: VerifierOptions): Promise<Verifier>;
export declare function createPresentation(signer: JwsSigner, options: PresentationOptions): Promise<string>;
