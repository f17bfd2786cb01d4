import { defineChange } from '../chain/change';

export const define = defineChange(
  'reinstate',
  'give a revoked accreditation back, with the scope and the term that it had',
);
