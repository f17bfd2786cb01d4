import type { Tone } from '@renderer/ui';
import type { Severity } from '@shared/audit';
import type { ChangeKind } from '@shared/registry';

export const SEVERITIES: Record<Severity, { word: string; tone: Tone }> = {
  critical: { word: 'Critical', tone: 'bad' },
  warning: { word: 'Warning', tone: 'warn' },
  info: { word: 'Information', tone: 'info' },
};

/** `proxy-added` becomes "Proxy added", and `rootTao` "Root TAO". */
export function inWords(name: ChangeKind | string): string {
  const words = name
    .replace(/-|(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/\b(did|tao)\b/g, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}
