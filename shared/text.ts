// Controls, direction overrides, zero-width and other characters that change how text reads without showing.
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Cs}\p{Default_Ignorable_Code_Point}]/gu;

export function replaceInvisible(text: string, replace: (character: string) => string): string {
  return text.replace(INVISIBLE, replace);
}

/** Makes a stranger's text safe to show on one line: each invisible character becomes `<U+202E>`. */
export function revealInvisible(text: string): string {
  return replaceInvisible(text, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return `<U+${code}>`;
  });
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** A value from the user's file, as an error message repeats it. */
export const quoted = (text: string): string => `"${shortened(text, 60)}"`;

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

/** Lower case and without accents. */
export const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `proxy-added` becomes "Proxy added", and `rootTao` "Root TAO". */
export function inWords(name: string): string {
  const words = name
    .replace(/-|(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/\b(did|tao)\b/g, (word) => word.toUpperCase());
  return capitalised(words);
}

/** A list's filter: each word that was typed must begin a word that the row shows. So "valid" is not "Invalid". */
export function filterFor(typed = ''): (...shown: (string | null | undefined)[]) => boolean {
  const spaced = (text: string): string => ` ${fold(text)}`.replace(/[^\p{L}\p{N}]+/gu, ' ');
  const words = typed.split(/\s+/).map((word) => spaced(word).trimEnd());
  if (words.join('') === '') return (...shown) => shown.join(' ').includes(typed.trim());
  return (...shown) => {
    const text = spaced(shown.join(' '));
    return words.every((word) => text.includes(word));
  };
}

export const withoutTrailingSlash = (url: string): string => url.replace(/\/+$/, '');

export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
