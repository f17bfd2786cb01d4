import type { JournalEntry } from '@shared/api/jobs';
import { readVote } from '../identities/votes';

/** Gives a check for a journal's entries, in order: each approval is its signer's, and is for the proposal before it. */
export function approvalChecker(): (entry: JournalEntry) => Promise<string | undefined> {
  const proposals = new Map<string, string>();
  return async ({ kind, sequence, jobId, signer, signerName, digest }) => {
    if (kind === 'proposal') proposals.set(jobId, digest);
    if (kind !== 'approval') return undefined;
    const vote = await readVote(digest);
    if (vote?.iss !== signer) return `The approval in entry ${sequence} was not signed by ${signerName}.`;
    const isForJob = vote.decision !== 'reject' && vote.sub === jobId && vote.digest === proposals.get(jobId);
    return isForJob ? undefined : `The signature in entry ${sequence} does not approve the proposal of its job.`;
  };
}
