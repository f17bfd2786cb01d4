import type { CheckStatus, EvidenceSource, TokenFormat, Verdict } from '@shared/report';
import type { Tone } from './tone';

export interface Wording {
  word: string;
  tone: Tone;
}

export const VERDICTS: Record<Verdict, Wording> = {
  valid: { word: 'Valid', tone: 'good' },
  invalid: { word: 'Invalid', tone: 'bad' },
  undetermined: { word: 'Undetermined', tone: 'warn' },
};

export const STATUSES: Record<CheckStatus, Wording> = {
  fail: { word: 'Failed', tone: 'bad' },
  unknown: { word: 'Unknown', tone: 'warn' },
  skipped: { word: 'Skipped', tone: 'neutral' },
  pass: { word: 'Passed', tone: 'good' },
};

/** For checks of a connection or a handover, which may pass with a warning. */
export const TEST_STATUSES = { ...STATUSES, warning: { word: 'Warning', tone: 'warn' } satisfies Wording };

export const FORMATS: Record<TokenFormat, string> = {
  jwt_vc: 'JWT credential',
  jwt_vp: 'JWT presentation',
  'vc+jwt': 'JWT credential, data model 2.0',
  'vp+jwt': 'JWT presentation, data model 2.0',
  sd_jwt_vc: 'SD-JWT credential',
  'vp+sd-jwt': 'SD-JWT presentation',
  jws_json: 'JWS in JSON',
  'vc+cose': 'COSE credential',
  'vp+cose': 'COSE presentation',
  mso_mdoc: 'ISO mdoc',
  wallet_response: 'Wallet response',
  ldp_vc: 'JSON-LD credential',
  ldp_vp: 'JSON-LD presentation',
  unknown: 'Unknown format',
};

export const SOURCES: Record<EvidenceSource, string> = {
  network: 'The registry',
  mirror: 'The mirror',
  snapshot: 'The snapshot',
  outside: 'An outside host',
  'trusted-list': 'The stored trusted lists',
  token: 'The token itself',
};
