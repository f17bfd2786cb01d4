import { defineSuspension } from '../chain/endings';

export const define = defineSuspension('resume', 'lift a suspension; the term stays, and there is nothing to accept');
