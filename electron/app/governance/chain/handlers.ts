import { createIdentity } from '@app/signing/identities/create-identity';
import { partyByNameOrDid, resolveParty, withParties } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import type { Context, Handlers, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { ensureDemoIdentities, findIdentity, requireIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { chainApi } from '@shared/api/chain';
import { isUnavailable } from '@shared/errors/index';
import { acceptProposal, contentsOf } from '../accept/accept';
import { planFiling } from '../accept/file-accreditation';
import { openInvitation } from '../accept/open-invitation';
import { grantableOf, readAuthority } from '../accreditations/authority';
import { suggestedScope } from '../accreditations/default-schema';
import { assertOrganisation, attributesOf } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { describeAttributes, openWriteAccess } from '../accreditations/write-access';
import { accreditProposal, reviewed } from '../grant/accredit';
import { narrowProposal, reinstateProposal, renameProposal, renewProposal } from '../grant/change';
import { invitationArchive } from '../invitations/archive';
import { confirmKey } from '../invitations/confirm-key';
import { describeInvitation, followInvitations, refreshInvitations } from '../invitations/progress';
import { exportInvitation, requireInvitation } from '../invitations/write-invitation';
import { applyProposal } from '../plan/apply';
import { exportChain } from '../plan/export-chain';
import { makePlan } from '../plan/make-plan';
import { impactOf, revokeProposal } from '../revoke/revoke';
import { withdrawProposal } from '../revoke/withdraw';

/** For what only looks: without a network, the mirror answers. What signs never falls back. */
async function orOffline<T>(read: (offline: boolean) => Promise<T>): Promise<T> {
  try {
    return await read(false);
  } catch (error) {
    if (!isUnavailable(error)) throw error;
    return read(true).catch(() => Promise.reject(error));
  }
}

/** Before invitations are handed out: someone else may have revoked one. They can still be saved without a network. */
function lookAgain(context: Context, ids: readonly string[], task: Task): Promise<unknown> {
  const invitations = ids.map((id) => requireInvitation(context, id));
  return orOffline(async (offline) => offline || refreshInvitations(context, invitations, task));
}

async function newInvitee(context: Context, name: string) {
  // A form that is sent again after a refusal names the identity that its first attempt made.
  const identity = findIdentity(context, name) ?? (await createIdentity(context, { name }));
  return partyByNameOrDid(context, identity.did);
}

export const handlers: Handlers<typeof chainApi> = {
  async 'chain.grantable'(context, { as }, task) {
    const identity = await requireIdentity(context, as, task);
    return orOffline(async (offline) => {
      const authority = await readAuthority(context, identity, { offline, task });
      return grantableOf(authority, await suggestedScope(authority.judge));
    });
  },

  async 'chain.accreditations'(context, { as, did }, task) {
    const identity = as === undefined ? undefined : await requireIdentity(context, as, task);
    const party = await resolveParty(context, did, { sync: true });
    assertOrganisation(party);
    return orOffline(async (offline) => {
      const access = identity && (await openWriteAccess(context, identity, task, offline));
      const attributes = await attributesOf(context, party.did, task, offline);
      return describeAttributes(context, await openJudge(context, { offline }), access, attributes);
    });
  },

  async 'chain.accredit'(context, { as, invitee, ...wanted }, task) {
    const identity = await requireIdentity(context, as, task);
    const isNew = typeof invitee === 'object' && 'create' in invitee;
    const party = isNew
      ? await newInvitee(context, invitee.create)
      : await resolveParty(context, invitee, { sync: true });
    return reviewed(context, await accreditProposal(context, identity, party, wanted, task));
  },
  'chain.renew': async (context, input, task) =>
    reviewed(context, await renewProposal(context, await withParties(context, input, task), task)),
  'chain.rename': async (context, input, task) =>
    reviewed(context, await renameProposal(context, await withParties(context, input, task), task)),
  'chain.narrow': async (context, input, task) =>
    reviewed(context, await narrowProposal(context, await withParties(context, input, task), task)),
  'chain.reinstate': async (context, input, task) =>
    reviewed(context, await reinstateProposal(context, await withParties(context, input, task), task)),

  async 'chain.invitations'(context, { as, ids, refresh, offset, limit }, task) {
    const inviter = as && (await requireIdentity(context, as, task)).did;
    const { items, total } = ids
      ? { items: ids.map((id) => requireInvitation(context, id)), total: ids.length }
      : invitationStore(context).page(inviter, offset, limit);
    return orOffline(async (offline) => {
      const current = refresh && !offline ? await followInvitations(context, items, task) : items;
      return { items: current.map((invitation) => describeInvitation(context, invitation)), total, offline };
    });
  },

  async 'chain.exportInvitation'(context, { id }, task) {
    await lookAgain(context, [id], task);
    const { name, text } = await exportInvitation(context, id);
    return fileExchange(context).offer(name, text);
  },
  async 'chain.exportInvitations'(context, { ids }, task) {
    await lookAgain(context, ids, task);
    return fileExchange(context).offer('invitations.zip', await invitationArchive(context, ids, task));
  },
  'chain.withdraw': async (context, { id }, task) => propose(context, await withdrawProposal(context, id, task)),
  'chain.confirmKey': (context, { id, fingerprint }, task) => confirmKey(context, id, fingerprint, task),

  async 'chain.readInvitation'(context, { source, as }, task) {
    await ensureDemoIdentities(context, task);
    return contentsOf(context, await openInvitation(context, source, as));
  },

  async 'chain.accept'(context, { source, as }, task) {
    await ensureDemoIdentities(context, task);
    const opened = await openInvitation(context, source, as);
    const proposal = await acceptProposal(context, opened, task);
    return { contents: contentsOf(context, opened), review: proposal && propose(context, proposal) };
  },

  'attributes.file': async (context, input, task) => propose(context, await planFiling(context, input, task)),

  async 'chain.impact'(context, input, task) {
    const request = await withParties(context, input, task);
    return orOffline((offline) =>
      impactOf(context, request, task, { offline, offset: input.offset, limit: input.limit }),
    );
  },
  'chain.revoke': async (context, input, task) =>
    propose(context, await revokeProposal(context, await withParties(context, input, task), task)),

  async 'chain.plan'(context, { as, file }, task) {
    const { plan } = await makePlan(context, await requireIdentity(context, as, task), file, task);
    return { ...plan, actions: plan.actions.map(({ invitation: _, ...action }) => action) };
  },

  async 'chain.apply'(context, { as, file }, task) {
    const worked = await makePlan(context, await requireIdentity(context, as, task), file, task);
    const { plan, offers, pending } = worked;
    if (plan.problems.length > 0) return { plan, invitations: [] };
    const review =
      plan.actions.length > 0 || plan.directoryChanges
        ? propose(context, await applyProposal(context, worked, file.name, task))
        : undefined;
    return { plan, review, invitations: [...new Set([...pending, ...offers.map(({ invitation }) => invitation)])] };
  },

  async 'chain.export'(context, { as, format }, task) {
    const { text, rows } = await exportChain(context, await requireIdentity(context, as, task), format, task);
    return { file: await fileExchange(context).offer(`chain.${format}`, text), rows };
  },

  'chain.draft': (context, { form }) => invitationStore(context).draft(form),
  'chain.saveDraft': (context, { form, fields }) => invitationStore(context).saveDraft(form, fields),
};
