import { fold } from '@shared/text';

/** The index splits only at ASCII spaces and signs, so these are exactly its words, whatever Unicode it knows. */
export const wordsIn = (text: string): string[] => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];
