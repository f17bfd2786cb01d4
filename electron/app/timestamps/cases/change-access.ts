import { ebsiReader } from '@app/mirror/clients';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { AccessChange } from '@shared/api/cases';
import { holds, PERMISSION_WORDS, WRITERS_PER_DELEGATE, type Access } from '@shared/cases';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { participant, partyText, refusal, requireAccount } from './participant';

const VERBS = { write: 'write to', delegate: 'let others write to' };

const grantsBy = (accesses: readonly Access[], did: string): Access[] =>
  accesses.filter(({ grantedBy, permission }) => grantedBy === did && permission === 'write');

export async function grantAccess(context: Context, input: AccessChange, task: Task): Promise<Review> {
  const { permission } = input;
  const { identity, account, id, held, caseName } = await participant(context, input, task);
  const subject = await requireAccount(await resolveParty(context, input.party));
  const who = partyText(context, subject.did);
  if (!holds(held, identity.did, 'creator')) {
    if (permission === 'delegate') throw refusal("Only the case file's creator may appoint a delegate.");
    if (!holds(held, identity.did, 'delegate'))
      throw refusal(`${identity.name} is neither its creator nor a delegate.`);
    if (grantsBy(held.accesses, identity.did).length >= WRITERS_PER_DELEGATE)
      throw refusal(
        `A delegate can let at most ${WRITERS_PER_DELEGATE} others write.`,
        'Revoke one, or ask the creator.',
      );
  }
  if (holds(held, subject.did, permission, 'creator')) throw refusal(`${who} may ${VERBS[permission]} it already.`);
  const isUnregistered =
    subject.type === 0 && !(await ebsiReader(context).didDocument(subject.did, { signal: task.signal }));
  const title = permission === 'write' ? 'Let someone write' : 'Appoint a delegate';
  return propose(context, {
    title,
    summary: `${identity.name} allows ${who} to ${VERBS[permission]} ${caseName}.`,
    steps: [writeStep(identity, { kind: 'grantAccess', caseId: id, by: account, subject, permission })],
    changes: [{ subject: who, after: PERMISSION_WORDS[permission] }],
    warnings: [
      'Who has access is public for good, and so is whatever they write.',
      ...(permission === 'delegate'
        ? [
            'A delegate can also let itself write. You cannot revoke its grants singly: revoking the delegate ends them all.',
          ]
        : []),
      ...(isUnregistered ? ['This DID is not registered. Whoever registers it gets the access.'] : []),
    ],
    result: { id },
  });
}

export async function revokeAccess(context: Context, input: AccessChange, task: Task): Promise<Review> {
  const { permission } = input;
  const { identity, account, id, held, caseName } = await participant(context, input, task);
  const subject = await requireAccount(await resolveParty(context, input.party));
  const who = partyText(context, subject.did);
  const access = held.accesses.find((granted) => granted.did === subject.did && granted.permission === permission);
  if (!access) throw refusal(`${who} has no grant to ${VERBS[permission]} it.`);
  if (access.grantedBy !== identity.did) {
    throw refusal(
      `Only ${partyText(context, access.grantedBy)}, who granted this access, can revoke it.`,
      access.grantedBy === held.creator
        ? undefined
        : 'The creator can revoke that delegate, which ends all that it granted.',
    );
  }
  const accounts = { by: account.bytes, subject: subject.bytes };
  const dependants = permission === 'delegate' ? grantsBy(held.accesses, subject.did) : [];
  return propose(context, {
    title: 'Revoke access',
    summary: `${identity.name} no longer allows ${who} to ${VERBS[permission]} ${caseName}. Events that were written stay.`,
    steps: [writeStep(identity, { kind: 'revokeAccess', caseId: id, ...accounts, permission })],
    changes: [access, ...dependants].map((ended) => ({
      subject: partyText(context, ended.did),
      before: PERMISSION_WORDS[ended.permission],
    })),
    warnings: [
      ...(dependants.length > 0
        ? [`This also ends the ${plural(dependants.length, 'grant')} that the delegate made.`]
        : []),
      ...(permission === 'write' && holds(held, subject.did, 'delegate')
        ? ['It stays a delegate, and can let itself write again.']
        : []),
    ],
    result: { id },
  });
}

export async function removeCase(context: Context, input: { as: string; id: string }, task: Task): Promise<Review> {
  const { identity, id, held, caseName } = await participant(context, input, task);
  if (held.creator !== identity.did)
    throw refusal(`Only its creator, ${partyText(context, held.creator)}, can remove it.`);
  return propose(context, {
    title: 'Remove a case file',
    summary: `${identity.name} removes ${caseName}, for everyone.`,
    steps: [writeStep(identity, { kind: 'removeCase', caseId: id })],
    changes: [{ subject: id, before: plural(held.events.length, 'event') }],
    warnings: [
      "This cannot be undone, and erases nothing: the ledger's past transactions and any mirror still hold every word.",
    ],
    confirmText: 'remove',
    result: { id },
  });
}
