import { inConsole } from '@shared/console-words';
import { revealInvisible } from '@shared/text';
import { nextTick, readonly, ref } from 'vue';
import type { Tone } from '../format/tone';

const SHOWN_MS = 6000;
const MS_A_CHARACTER = 70;
const MOST_SHOWN = 3;

export interface Toast {
  id: number;
  message: string;
  tone: Tone;
}

const shown = ref<Toast[]>([]);
const spoken = ref('');
let lastId = 0;

export const toasts = readonly(shown);
export const announcement = readonly(spoken);

/** Tells a screen reader of a result that sighted users see appear. */
export function announce(message: string): void {
  // Emptied first, or the same words twice would be spoken once.
  spoken.value = '';
  void nextTick(() => (spoken.value = revealInvisible(message)));
}

export function dismissToast(id: number): void {
  shown.value = shown.value.filter((toast) => toast.id !== id);
}

/** Confirms in passing; a warning stays until it is dismissed. An error belongs beside its cause instead. */
export function toast(text: string, tone: Tone = 'good'): void {
  const message = inConsole(text);
  const id = ++lastId;
  const others = shown.value.filter((other) => other.message !== message);
  const crowdedOut = others.filter((other) => other.tone !== 'warn').slice(0, 1 - MOST_SHOWN);
  shown.value = [...others.filter((other) => !crowdedOut.includes(other)), { id, message, tone }];
  if (tone !== 'warn') setTimeout(() => dismissToast(id), Math.max(SHOWN_MS, message.length * MS_A_CHARACTER));
}
