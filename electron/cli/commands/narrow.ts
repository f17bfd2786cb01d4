import { defineChange } from '../chain/change';

export const define = defineChange(
  'narrow',
  'revoke an accreditation and offer a narrower one; the options say what remains',
);
