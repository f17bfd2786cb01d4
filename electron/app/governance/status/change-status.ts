import { propose } from '@app/signing/jobs/propose';
import { actionStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import type { CredentialState, StatusChange } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredCredential } from '@store/issued-credentials';
import { requireList, sandboxPrefixOf } from './lists';
import { suspendedAgainWarnings } from './published-list';
import { actorOf, describeCredential, requireCredential } from './register';
import { refreshList } from './sign-list';

const CHANGES_SHOWN = 50;

const WORDS = {
  revoke: { state: 'revoked', verb: 'Revoke', effect: 'will fail verification for good' },
  suspend: { state: 'suspended', verb: 'Suspend', effect: 'will fail verification until resumed' },
  resume: { state: 'active', verb: 'Resume', effect: 'will no longer be suspended' },
} as const satisfies Record<StatusChange, { state: CredentialState; verb: string; effect: string }>;

export type StateInput = { listId: string; ids: string[]; state: CredentialState };

function obstacleTo({ listId, state }: StoredCredential): string {
  if (listId === null) return 'was issued without a status entry';
  return state === 'revoked' ? 'is revoked, which is final' : 'has no suspension entry, so it can only be revoked';
}

const labelOf = ({ types, subjectName, subject }: StoredCredential): string => `${types} of ${subjectName ?? subject}`;

/** One that has the state but whose list never got out is still work to do: asking again must finish it. */
function stillToDo(context: Context, ids: readonly string[], change: StatusChange): StoredCredential[] {
  const rows = new Map(ids.map((id) => requireCredential(context, id)).map((row) => [row.id, row]));
  return [...rows.values()].filter((row) => {
    if (row.state === WORDS[change].state) return row.published === 0;
    if (describeCredential(context, row).changes.includes(change)) return true;
    throw new TrustdeskError('STATUS_UNCHANGEABLE', `The credential ${row.id} ${obstacleTo(row)}.`);
  });
}

export async function proposeStatusChange(
  context: Context,
  { ids, change, reason }: { ids: string[]; change: StatusChange; reason?: string },
  task: Task,
): Promise<Review | null> {
  // "Nothing to do" is a claim about what verifiers get now: the host may have gone back, or be ahead of a backup.
  const unchanged = ids
    .map((id) => requireCredential(context, id))
    .filter(({ state }) => state === WORDS[change].state);
  for (const listId of new Set(unchanged.flatMap((row) => row.listId ?? []))) await refreshList(context, listId, task);
  const rows = stillToDo(context, ids, change);
  const [first] = rows;
  if (!first) return null;
  const { state, verb, effect } = WORDS[change];
  const steps: Step[] = [];
  const warnings = change === 'revoke' ? ['A revocation cannot be undone.'] : [];
  for (const listId of new Set(rows.flatMap((row) => row.listId ?? []))) {
    const { issuer, prefix } = requireList(context, listId);
    const input: StateInput = { listId, state, ids: rows.filter((row) => row.listId === listId).map(({ id }) => id) };
    steps.push(actionStep('credentials.setState', input, { signer: actorOf(context, issuer) }));
    warnings.push(...(await suspendedAgainWarnings(context, requireList(context, listId), input.ids)));
    if (prefix !== (await sandboxPrefixOf(context, issuer))) {
      warnings.push(`Verifiers see this once ${prefix} serves the new list. Static files have to be uploaded again.`);
    }
  }
  // The summary goes into the journal, which must hold no claim such as the holder's name.
  const what = rows.length === 1 ? `The ${first.types} ${first.id}` : plural(rows.length, 'credential');
  return propose(context, {
    title: `${verb} ${rows.length === 1 ? 'a credential' : what}`,
    summary: `${what} ${effect}.`,
    steps,
    changes: [
      ...rows
        .slice(0, CHANGES_SHOWN)
        .map((row) => ({ subject: `${labelOf(row)} (${row.id})`, before: row.state, after: state })),
      ...(rows.length > CHANGES_SHOWN ? [{ subject: `And ${rows.length - CHANGES_SHOWN} more`, after: state }] : []),
    ],
    warnings: [...new Set(warnings)],
    confirmText: change === 'revoke' ? 'revoke' : undefined,
    reason: reason || undefined,
  });
}
