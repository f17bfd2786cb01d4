import { defineReissue } from '../chain/reissue';

export const define = defineReissue(
  'chain.reinstate',
  'give a revoked accreditation back, with the scope and the term that it had',
);
