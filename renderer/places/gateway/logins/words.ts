import type { Wording } from '@renderer/format/verdicts';
import type { LoginAttempt, LoginFlow } from '@shared/gateway/login-attempt';
import type { Verdict } from '@shared/report';

export const OUTCOMES: Record<Verdict, Wording> = {
  valid: { word: 'Accepted', tone: 'good' },
  invalid: { word: 'Refused', tone: 'bad' },
  undetermined: { word: 'Undetermined', tone: 'warn' },
};

export const FLOWS: Record<LoginFlow, string> = {
  'cross-device': 'QR code',
  'same-device': 'Wallet on the same device',
  callback: 'QR code or link, with a callback',
  vp_token: 'A machine’s presentation',
  'token-exchange': 'Token exchange',
  refresh: 'Refresh of an earlier login',
};

export const typesOf = ({ credentials }: LoginAttempt): string => credentials.flatMap(({ types }) => types).join(', ');
