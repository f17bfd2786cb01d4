import type { Action } from '@app/workspace/steps';
import { checkStated, draftDocument, noteMoment } from '../statements/statements';
import { checkPublished, setBits } from './suspension-bits';

export const actions = {
  'endings.noteMoment': noteMoment,
  'endings.draftDocument': draftDocument,
  'endings.checkStated': checkStated,
  'endings.setBits': setBits,
  'endings.checkPublished': checkPublished,
} satisfies Record<string, Action>;
