import { defineSuspension } from '../chain/endings';

export const define = defineSuspension('suspend', "suspend an organisation's accreditations, until they are resumed");
