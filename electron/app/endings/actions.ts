import type { Action } from '../jobs/proposal';
import { checkStated, draftDocument, noteMoment } from './statements';
import { checkPublished, setBits } from './suspend';

export const actions = {
  'endings.noteMoment': noteMoment,
  'endings.draftDocument': draftDocument,
  'endings.checkStated': checkStated,
  'endings.setBits': setBits,
  'endings.checkPublished': checkPublished,
} satisfies Record<string, Action>;
