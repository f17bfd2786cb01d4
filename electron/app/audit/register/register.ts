import { describeGaps } from '@app/mirror/describe-gaps';
import { namer } from '@app/mirror/names/naming';
import { caveatsOf, openView } from '@app/mirror/view';
import { judgeEach, withVerifier } from '@app/verify/states';
import type { Context, Task } from '@app/workspace/context';
import type { AuditSummary } from '@shared/audit';
import { TrustdeskError } from '@shared/errors/index';
import type { RegisterRow } from '@shared/register';
import type { View } from '@shared/registry';
import { iso } from '@shared/time';
import { membersOf } from '@store/mirror/chain-members';
import { registerOrder } from '@store/mirror/register';
import { filterCaveat, matchingRecords, rootIn, type AccreditationFilter } from '../views/filter';

type SharedWithAudit = 'network' | 'at' | 'syncedAt' | 'root' | 'pinnedRoots' | 'caveats' | 'snapshot';

export interface Register {
  heading: Pick<AuditSummary, SharedWithAudit> & { total: number };
  /** Each is judged as it is taken. */
  rows(offset?: number, limit?: number): AsyncGenerator<RegisterRow>;
}

/** Every accreditation of a view, in the state that the verifier gives it. It opens no socket. */
export async function openRegister(
  context: Context,
  input: View & AccreditationFilter & { root?: string },
  task: Task,
): Promise<Register> {
  const view = await withVerifier(openView(context, input), input);
  const { mirror, network, tree, snapshot } = view;
  const synced = mirror.syncs.lastFinished();
  if (!synced) throw new TrustdeskError('MIRROR_EMPTY', 'No sync has finished, so the register would not be whole.');
  const root = input.root === undefined ? undefined : rootIn(view, input.root);
  const members = root === undefined ? undefined : membersOf(tree, root).recordIds;
  const caveat = filterCaveat([input.role, input.state, input.text]);
  const matching = caveat === undefined ? undefined : new Set(await matchingRecords(view, input, task));
  const ids = registerOrder(tree).filter((id) => (members?.has(id) ?? true) && (matching?.has(id) ?? true));
  const named = namer(view);
  return {
    heading: {
      network: { name: network.name, baseUrl: network.baseUrl },
      at: iso(view.now),
      syncedAt: iso(synced.finishedAt),
      root,
      pinnedRoots: network.pinnedRoots,
      total: ids.length,
      caveats: [...(caveat ? [caveat] : []), ...caveatsOf(view), ...describeGaps(mirror)],
      snapshot,
    },
    async *rows(offset = 0, limit = ids.length) {
      for await (const row of judgeEach(view, ids.slice(offset, offset + limit), task)) {
        const { did, role, accreditedBy, attributeId, validUntil, state, reason } = row;
        const { name = null, nameSource, nameDoubt, identifiers } = named(did);
        const event = mirror.ledger.ofVersion(row.recordId);
        yield {
          did,
          name,
          role,
          types: JSON.parse(row.types) as string[],
          accreditedBy,
          attributeId,
          state,
          since: event ? iso(event.time) : null,
          block: event?.block ?? null,
          transaction: event?.transaction ?? null,
          nameSource,
          nameDoubt,
          identifiers,
          validUntil: validUntil === null ? undefined : iso(validUntil),
          reason,
        };
      }
    },
  };
}
