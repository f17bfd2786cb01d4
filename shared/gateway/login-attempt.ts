import type { Verdict } from '../report';

export type LoginFlow = 'cross-device' | 'same-device' | 'callback' | 'vp_token' | 'token-exchange' | 'refresh';

/** One presentation that the gateway judged. It names no holder and holds no claim. */
export interface LoginAttempt {
  id: string;
  at: string;
  service: string;
  scopes: string[];
  flow: LoginFlow;
  verdict: Verdict;
  /** The `summary` that the client was given. */
  code?: string;
  reason: string;
  credentials: { types: string[]; issuer?: string }[];
  /** Set while the presentation itself is kept. */
  keptUntil?: string;
}

/** A refused presentation, with what the gateway expected of it. */
export interface KeptPresentation {
  token: string;
  /** Each fault that the gateway found, in its own words. */
  findings: string[];
  /** Whether the scope asked for the EBSI chain of one of its credentials. */
  needsChain: boolean;
  audience?: string;
  nonce?: string;
}
