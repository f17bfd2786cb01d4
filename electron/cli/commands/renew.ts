import { defineReissue } from '../chain/reissue';

export const define = defineReissue('chain.renew', 'extend an accreditation; credentials that cite it stay valid');
