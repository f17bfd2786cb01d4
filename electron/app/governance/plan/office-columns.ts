import { headingKey } from '@app/workspace/files/read-table';

/** What a row says about its organisation that stays in the directory. */
export interface OfficeCells {
  contact?: string;
  email?: string;
  phone?: string;
  note?: string;
  /** By their headings. */
  columns: Record<string, string>;
}

const MAX_COLUMNS_KEPT = 50;

const PRIVATE_HEADINGS = [
  ['email', /^(contact)?(e?mail|courriel|sähköposti)(address)?$/],
  ['phone', /^(contact)?((tele)?phone|tel\.?|telefon|puhelin)(number)?$/],
  ['contact', /^(contact(person|name)?|kontakt|ansprechpartner|yhteyshenkilö)$/],
  ['note', /^(notes?|remarks?|comments?)$/],
] as const;

/** Headings that name the register, so that their cells hold the bare number. */
const REGISTER_HEADINGS = [
  ['VAT', /^vat(id|no\.?|number)?$/],
  ['LEI', /^lei(code)?$/],
  ['register', /^((reg\.?|register|registry|registration)(id|no\.?|nr\.?|number|code)|businessid|ytunnus)$/],
] as const;

/** Sorts the cells that are none of the chain file's own. Under a heading that starts with `#`, nothing is published. */
export function readOfficeCells(
  cells: readonly (readonly [string, string])[],
): OfficeCells & { identifiers: string[] } {
  const read: OfficeCells & { identifiers: string[] } = { columns: {}, identifiers: [] };
  const others: [string, string][] = [];
  for (const [heading, value] of cells) {
    const scheme = REGISTER_HEADINGS.find(([, pattern]) => pattern.test(headingKey(heading)))?.[0];
    const bare = heading.replace(/^#\s*/, '');
    const field = PRIVATE_HEADINGS.find(([, pattern]) => pattern.test(headingKey(bare)))?.[0];
    if (scheme) read.identifiers.push(value.includes(':') ? value : `${scheme}:${value}`);
    else if (field && !read[field]) read[field] = value;
    else others.push([bare, value]);
  }
  return { ...read, columns: Object.fromEntries(others.slice(0, MAX_COLUMNS_KEPT)) };
}

export const isRegisterHeading = (heading: string): boolean =>
  REGISTER_HEADINGS.some(([, pattern]) => pattern.test(headingKey(heading)));
