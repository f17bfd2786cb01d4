import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import type { Step, Titled } from '@app/workspace/steps';
import { findIdentity } from '@app/workspace/stores/identities';
import { nameOf } from '@shared/chain-words';
import type { IdentityKey } from '@shared/identity';
import { actionTitle } from './action-titles';
import type { Names } from './names';
import { writeTitle } from './write-titles';

const inputsOf = <Input>(steps: readonly Step[], action: string): Input[] =>
  steps.flatMap((step) => (step.kind === 'action' && step.action === action ? [step.input as Input] : []));

/**
 * A title follows from its step, so a proposer, an approver and the journal read the same words. These steps were
 * planned here, so they may name the invitees and keys that the workspace has yet to record.
 */
export function withTitles(context: Context, steps: readonly Step[]): Titled[] {
  const invitees = inputsOf<{ invitee: string; name?: string }>(steps, 'chain.invite');
  const known = new Map(invitees.map(({ invitee, name }) => [invitee, name]));
  const newKeys = inputsOf<{ key: IdentityKey }>(steps, 'dids.recordKey').map(({ key }) => key);
  const names: Names = {
    who: (did) => known.get(did) ?? nameOf(named(context, did)),
    ownKey: (did, keyId) => [...newKeys, ...(findIdentity(context, did)?.keys ?? [])].find(({ id }) => id === keyId),
  };
  return steps.map((step) => ({
    ...step,
    title: step.kind === 'action' ? (actionTitle(step, names) ?? step.action) : writeTitle(step, names),
  }));
}
