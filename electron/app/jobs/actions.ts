import { awaitCommitment, makeCommitment } from './commitments';
import type { Action } from './proposal';

export const actions: Record<string, Action> = {
  'jobs.commitment': makeCommitment,
  'jobs.awaitCommitment': awaitCommitment,
};
