import { fold } from '@shared/text';

/** The index splits only at ASCII spaces and signs, so these are exactly its words, whatever Unicode it knows. */
export const wordsIn = (text: string): string[] => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];

/** A row passes a filter if what it shows, folded, holds each of these. */
export const filterWords = (text = ''): string[] => fold(text).split(/\s+/).filter(Boolean);
