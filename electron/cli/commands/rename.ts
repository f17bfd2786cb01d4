import { defineChange } from '../chain/change';

export const define = defineChange(
  'rename',
  'sign an accreditation again with another legal name or identifier, on the same terms',
);
