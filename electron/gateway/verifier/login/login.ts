import type { LoginFlow } from '@shared/gateway/login-attempt';

export type BrowserFlow = Extract<LoginFlow, 'cross-device' | 'same-device' | 'callback'>;

/** A login that waits for a wallet. */
export interface Login {
  state: string;
  /** Always ours: a caller who could choose it could replay a presentation that they had seen. */
  nonce: string;
  /** The nonce that the application expects in its token. */
  tokenNonce?: string;
  flow: BrowserFlow;
  service: string;
  scopes: string[];
  redirectUri: string;
  codeChallenge?: string;
  /** The `client_id` that the wallet was given. */
  audience: string;
  walletUrl: string;
  /** The signed request, if the wallet is to fetch it. */
  request?: string;
  /** The hash of the key that the browser which started the login holds. */
  watcher?: string;
  expiresAt: number;
}

/** What the waiting page is told. */
export type LoginOutcome =
  | { type: 'authenticated'; redirectUrl: string }
  | { type: 'completed' }
  | { type: 'refused'; at: number; message: string };

/** Marks the nonces of logins, so that the answer to one cannot be spent again at the token endpoint. */
export const LOGIN_NONCE_PREFIX = 'login-';
