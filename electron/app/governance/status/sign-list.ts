import { ebsiReader } from '@app/mirror/clients';
import { fileNameOf, PURPOSES } from '@app/mirror/list-file-names';
import { noteOwnWrite } from '@app/mirror/own-writes';
import { documentKeys } from '@app/signing/identities/document-keys';
import { isOnSandbox } from '@app/signing/identities/workspace-keyring';
import type { Context, Task } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import { referencesOf } from '@ebsi/references';
import { hasCode, orFault, type TrustdeskError } from '@shared/errors/index';
import { lockIn, withLock } from '@store/process-lock';
import type { SignedList, StoredList } from '@store/status-lists';
import { createStatusList } from '@trust/create/status-list';
import { splitDidUrl } from '@trust/did/parse';
import { createBitstring, type StatusPurpose } from '@trust/status/bitstring';
import { requireDocument, signerFor } from '../documents/own-document';
import { sendToGateway } from './hosted-lists';
import { listUrlOf, needsSigning, requireList, requireSigned, sandboxPrefixOf, statusListStore } from './lists';
import { adoptPublished, checkPublished } from './published-list';
import { actorOf, isoNow } from './register';

/** A verifier whose clock is behind would otherwise find a fresh list not yet valid, and fail all that cite it. */
const BACKDATE_MS = 5 * 60_000;

async function signList(context: Context, list: StoredList, why: string): Promise<void> {
  const signer = await signerFor(context, knownIdentity(context, list.issuer), 'assertionMethod', why);
  const store = statusListStore(context);
  const contents = store.contents(list.id);
  const issuedAt = context.now();
  const sign = (purpose: StatusPurpose): Promise<string> =>
    createStatusList(signer, {
      url: listUrlOf(context, list, purpose),
      purpose,
      references: referencesOf(context.network),
      bits: createBitstring(contents[purpose]),
      issuedAt,
      validFrom: new Date(issuedAt.getTime() - BACKDATE_MS),
    });
  const tokens = { revocation: await sign('revocation'), suspension: await sign('suspension') };
  const signed = { revision: contents.revision, signedAt: context.now().toISOString(), tokens };
  store.saveSigned(list.id, signed, splitDidUrl(signer.kid).fragment);
}

/** It may have run out, or been ended by another controller, while this workspace still counts it as in use. */
async function keyHasEnded(context: Context, { issuer, keyId }: StoredList): Promise<boolean> {
  const listed = documentKeys(await requireDocument(context, actorOf(context, issuer)));
  return !listed.some(({ id, purposes }) => id === keyId && purposes.includes('assertionMethod'));
}

/** Another workspace's sandbox hosts the lists that a handover brought from there. */
async function sendToSandbox(context: Context, list: StoredList): Promise<string | undefined> {
  const { tokens } = requireSigned(context, list);
  for (const purpose of PURPOSES) {
    const { status } = await ebsiReader(context).http.request({
      url: `${list.prefix}/${fileNameOf(list.id, purpose)}`,
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ token: tokens[purpose] }),
    });
    if (status !== 200) return `The sandbox refused it with status ${status}.`;
  }
  return undefined;
}

/** Says why it could not be handed over, if a gateway refused it. */
async function handToHost(context: Context, { id, issuer, prefix }: StoredList): Promise<string | undefined> {
  if (prefix !== (await sandboxPrefixOf(context, issuer))) {
    const isJoined = prefix.startsWith(`${context.network.baseUrl}/`) && (await isOnSandbox(context));
    return isJoined ? sendToSandbox(context, requireList(context, id)) : sendToGateway(context, id);
  }
  const { tokens } = requireSigned(context, requireList(context, id));
  for (const purpose of PURPOSES) {
    await context.ports.sandbox.publishStatusList(issuer, `/${fileNameOf(id, purpose)}`, tokens[purpose]);
  }
  return undefined;
}

const locked = <Result>(context: Context, id: string, { signal }: Task, work: () => Promise<Result>) =>
  withLock(lockIn(context.dataFolder, `status-list-${id}`), signal, work);

/** Says why the published list could not be read, where `adoptPublished` would throw. */
async function tryAdopting(context: Context, id: string): Promise<TrustdeskError | undefined> {
  const adopted = await orFault(adoptPublished(context, requireList(context, id)), 'STATUS_LIST_UNREADABLE');
  return hasCode(adopted, 'STATUS_LIST_UNREADABLE') ? adopted : undefined;
}

/** Before anything is decided from the register: after a restore, it is the host that has the newer list. */
export function catchUpWithHost(context: Context, id: string, task: Task): Promise<StoredList> {
  return locked(context, id, task, async () => {
    await adoptPublished(context, requireList(context, id));
    return requireList(context, id);
  });
}

/** What verifiers get at this moment, and not what they got at the last check. */
export function refreshList(context: Context, written: string, task: Task): Promise<StoredList> {
  const { id } = requireList(context, written);
  return locked(context, id, task, async () => {
    await tryAdopting(context, id);
    return checkPublished(context, id);
  });
}

/** A host that has lost its files must be able to get them again, unless this record is known to be an old one. */
export function exportList(context: Context, written: string, task: Task): Promise<{ id: string } & SignedList> {
  const { id } = requireList(context, written);
  return locked(context, id, task, async () => {
    const fault = await tryAdopting(context, id);
    const list = requireList(context, id);
    if (fault && list.restored) throw fault;
    return { id, ...requireSigned(context, list) };
  });
}

/**
 * Changes a list, signs it if it needs that, hands it to the sandbox or the gateway, and sees what verifiers get.
 * One process does this at a time, so that an older list never replaces a newer. If the published list cannot be
 * read, the change stays in the register and nothing is signed.
 */
export function publishList(
  context: Context,
  id: string,
  { why, task }: ActionRun,
  change?: () => void,
): Promise<void> {
  const store = statusListStore(context);
  return locked(context, id, task, async () => {
    change?.();
    const fault = await tryAdopting(context, id);
    const list = requireList(context, id);
    if (fault) {
      store.saveCheck(id, isoNow(context), list.publishedRevision, fault.message);
      throw fault;
    }
    if (needsSigning(context, list) || (await keyHasEnded(context, list))) {
      if (list.signedRevision === list.revision) store.outdate(id);
      await signList(context, list, why);
    }
    const undelivered = await handToHost(context, list);
    noteOwnWrite(context);
    if (list.proxyId) await checkPublished(context, id, undelivered);
  });
}

/** Decided when it runs: a list may have been begun since the review. */
export async function signListsAgain(context: Context, issuer: string, run: ActionRun): Promise<void> {
  const faults: unknown[] = [];
  for (const list of statusListStore(context).list(issuer)) {
    if (needsSigning(context, list))
      await publishList(context, list.id, run).catch((error: unknown) => faults.push(error));
  }
  if (faults.length > 0) throw faults[0];
}
