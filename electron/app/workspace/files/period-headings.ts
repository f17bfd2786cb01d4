import { headingKey } from './read-table';

/** What people call the day on which a credential or an accreditation ends. Case and spacing do not count. */
export const EXPIRY_HEADINGS = [
  'expires',
  'expires at',
  'expires on',
  'expiry',
  'expiry date',
  'date of expiry',
  'expiration',
  'expiration date',
  'date of expiration',
  'expire date',
  'exp date',
  'valid until',
  'valid till',
  'valid to',
  'valid through',
  'valid thru',
  'not after',
  'Ablaufdatum',
  'gültig bis',
  "date d'expiration",
  'fecha de caducidad',
  'data di scadenza',
  'vervaldatum',
];

export const START_HEADINGS = ['valid from', 'not before', 'gültig ab'];

export const aliasesOf = (column: string, headings: readonly string[]): Record<string, string> =>
  Object.fromEntries(headings.map((heading) => [heading, column]));

export const isOneOf = (headings: readonly string[], name: string): boolean =>
  headings.some((heading) => headingKey(heading) === headingKey(name));

/** Such as "End date" or "Licence expiry": the end of the credential, or of something that it attests. */
export const mayMeanExpiry = (name: string): boolean =>
  /expir|^exp$|valid(until|till|to|thr|ity)|^(until|ends?(date|on|at)?|dateofend)$/.test(headingKey(name));
