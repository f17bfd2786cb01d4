import type { Tone } from '@renderer/ui';
import { SEVERITY_WORDS, type Severity } from '@shared/audit';

export const SEVERITIES: Record<Severity, { word: string; tone: Tone }> = {
  critical: { word: SEVERITY_WORDS.critical, tone: 'bad' },
  warning: { word: SEVERITY_WORDS.warning, tone: 'warn' },
  info: { word: SEVERITY_WORDS.info, tone: 'info' },
};
