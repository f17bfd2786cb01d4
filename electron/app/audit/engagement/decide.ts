import type { Context } from '@app/workspace/context';
import type { Disposition } from '@shared/engagement';
import { TrustdeskError } from '@shared/errors/index';
import { byFinding, dispositions } from '../dispositions';
import { heldAudit, withResults } from '../run-audit';

type Decided = Pick<Disposition, 'findingId' | 'decision' | 'reason' | 'author'>;

/** A finding that is gone can still be called mended, if it had a disposition. */
export function decide(context: Context, { id, ...decided }: Decided & { id: string }): Disposition {
  const { findingId } = decided;
  const finding =
    withResults(heldAudit(context, id).file, (results) => results.find(findingId)) ??
    byFinding(dispositions(context).list()).get(findingId);
  if (!finding) {
    throw new TrustdeskError('INVALID_INPUT', `This audit has no finding ${findingId}.`, {
      remedy: 'Copy the id from the audit, and name the same moment or snapshot.',
    });
  }
  const disposition = { ...decided, rule: finding.rule, did: finding.did, date: context.now().toISOString() };
  dispositions(context).add(disposition);
  return disposition;
}
