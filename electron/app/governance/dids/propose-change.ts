import { ebsiReader } from '@app/mirror/clients';
import { propose } from '@app/signing/jobs/propose';
import { hasPolicyFor } from '@app/signing/jobs/registered-identity';
import type { Context, Task } from '@app/workspace/context';
import type { Intent } from '@ebsi/intents';
import { controlsDid } from '@ebsi/writing/control';
import type { DidChange } from '@shared/api/dids';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { requireDocument } from '../documents/own-document';
import { registrationSteps } from '../documents/registration';
import { readSubject } from '../documents/subject';
import { addController, addService, removeService, revokeController, updateBase } from './change-document';
import {
  addKey,
  addPurpose,
  expireKey,
  refused,
  revokeKey,
  rollKey,
  type ChangeOf,
  type Changing,
  type Planned,
} from './change-keys';

type Planner<Change> = (changing: Changing, change: Change) => Planned | Promise<Planned>;

/** How each change is planned, and its first write. */
const CHANGES: { [Kind in DidChange['kind']]: [Planner<ChangeOf<Kind>>, Intent['kind']] } = {
  updateBase: [updateBase, 'updateDocument'],
  addService: [addService, 'updateDocument'],
  removeService: [removeService, 'updateDocument'],
  addController: [addController, 'addController'],
  revokeController: [revokeController, 'removeController'],
  addKey: [addKey, 'addKey'],
  addPurpose: [addPurpose, 'allowKey'],
  revokeKey: [revokeKey, 'revokeKey'],
  expireKey: [expireKey, 'expireKey'],
  rollKey: [rollKey, 'rollKey'],
};

/** A registry may mine a forbidden write, and only then revert it, so this is asked first. */
export async function assertMayChange({ context, actor, subject }: Changing, write: Intent['kind']): Promise<void> {
  const address = activeKey(actor, 'control')?.address;
  if (address && (await controlsDid(ebsiReader(context), subject.did, address))) return;
  if (await hasPolicyFor(context, actor, write)) return;
  throw refused(
    `The control key of ${actor.name} does not control ${actor.did === subject.did ? 'its DID' : subject.name}.`,
  );
}

export function reviewOf({ context, subject }: Changing, { isFinal, ...planned }: Planned, reason?: string): Review {
  return propose(context, { ...planned, confirmText: isFinal ? subject.name : undefined, reason: reason || undefined });
}

export async function proposeChange(
  context: Context,
  actor: Identity,
  { did = actor.did, change, reason }: { did?: string; change: DidChange; reason?: string },
  task: Task,
): Promise<Review> {
  const changing = { context, actor, task, subject: await readSubject(context, did) };
  const [plan, firstWrite] = CHANGES[change.kind] as [Planner<DidChange>, Intent['kind']];
  await assertMayChange(changing, firstWrite);
  return reviewOf(changing, await plan(changing, change), reason);
}

/** Any registered organisation may insert a document. It has no say over the DID afterwards. */
export async function proposeRegistration(context: Context, sponsor: Identity, identity: Identity): Promise<Review> {
  if (identity.method === 'key')
    throw new TrustdeskError('KEY_UNSUITABLE', `${identity.name} is a did:key, which needs no registry.`);
  const document = await ebsiReader(context).didDocument(identity.did);
  if (!document && !capabilitiesOf(context.network).sponsorsRegisterDids) {
    throw new TrustdeskError(
      'METHOD_UNSUPPORTED',
      `On ${context.network.name}, a DID can only register itself, with an invitation.`,
      { remedy: `Invite it with \`trustdesk accredit ${identity.name}\`, then accept with \`trustdesk accept\`.` },
    );
  }
  if (!document) await requireDocument(context, sponsor);
  const steps = (await registrationSteps(context, identity, document, undefined)).map((step) =>
    step.kind === 'transaction' && step.call.kind === 'registerDid'
      ? { ...step, signer: { did: sponsor.did, name: sponsor.name }, access: undefined }
      : step,
  );
  if (steps.length === 0) throw refused(`${identity.name} is registered already, with all its keys.`);
  return propose(context, {
    title: `Register the DID of ${identity.name}`,
    summary: `${identity.did} enters the DID Registry with the keys of ${identity.name}. This accredits it for nothing.`,
    steps,
    changes: [{ subject: identity.did, after: 'Registered' }],
  });
}
