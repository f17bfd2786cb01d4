import type { Change } from '@shared/review';
import type { Reading } from './facts';
import type { ProposalBody } from './proposal-file';

/** What one step does, in words that follow from the step itself. */
export type Effect = { title: string; changes?: Change[]; warnings?: string[] };

/** What an approver's workspace knows when it words a step. */
export interface Known extends Reading, Pick<ProposalBody, 'credentials'> {
  who(did: string): string;
}
