import { defineChange } from '../chain/change';

export const define = defineChange('renew', 'extend an accreditation; credentials that cite it stay valid');
