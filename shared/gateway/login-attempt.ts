import type { Report, Verdict } from '../report';

export type LoginFlow = 'cross-device' | 'same-device' | 'callback' | 'vp_token' | 'token-exchange' | 'refresh';

/** The codes of logins that ended without a presentation. Their verdict is `undetermined`. */
export type Unanswered = 'login_declined' | 'login_expired';

/** One presentation that the gateway judged, or a login that got none. It names no holder and holds no claim. */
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
  /** One for each presentation in the answer. The first carries the gateway's verdict. */
  reports: Report[];
  audience?: string;
  nonce?: string;
}
