import type { Action } from '@app/workspace/steps';
import { awaitCommitment, makeCommitment } from './commitments';

export const actions: Record<string, Action> = {
  'jobs.commitment': makeCommitment,
  'jobs.awaitCommitment': awaitCommitment,
};
