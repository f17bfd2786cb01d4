/**
 * `input`: a wrong call or unreadable input. `refused`: understood, but not done.
 * `unavailable`: something needed did not answer, so trying again may help.
 */
export type ErrorKind = 'input' | 'refused' | 'unavailable';

export type ErrorTable = Record<string, { kind: ErrorKind; remedy: string }>;
