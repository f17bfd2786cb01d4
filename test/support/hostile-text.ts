import { expect } from 'vitest';

export const MARK = 'HOSTILE';
/** A formula, markup, escapes of 7 and 8 bits, direction overrides, a forged line, and a formula after a separator. */
export const HOSTILE = `=${MARK}()<img src=x onerror=1>"'\x1b[2J\x9b2J\x1b]0;x\x07\u202e\u2066\u{e0041}\r\nFORGED;@SUM(1)\t+1`;

const OBEYED = /(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]|^FORGED/mu;

export function expectPlain(text: string, what: string) {
  const at = text.search(OBEYED);
  expect.soft(at < 0 ? '' : JSON.stringify(text.slice(Math.max(0, at - 80), at + 20)), what).toBe('');
  expect.soft(text.includes(MARK), `${what} shows the text: ${text.slice(0, 400)}`).toBe(true);
}
