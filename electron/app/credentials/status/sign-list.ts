import path from 'node:path';
import { referencesOf } from '@ebsi/references';
import type { Task } from '@shared/progress';
import { withLock } from '@store/process-lock';
import type { StoredList } from '@store/status-lists';
import { createStatusList } from '@trust/create/status-list';
import { splitDidUrl } from '@trust/did/parse';
import { createBitstring, type StatusPurpose } from '@trust/status/bitstring';
import type { Context } from '../../context';
import { signerFor } from '../../dids/own-document';
import { knownIdentity } from '../../identities/find-identity';
import type { ActionRun } from '../../jobs/proposal';
import { noteOwnWrite } from '../../registry/own-writes';
import {
  fileNameOf,
  listUrlOf,
  needsSigning,
  PURPOSES,
  requireList,
  requireSigned,
  sandboxPrefixOf,
  statusListStore,
} from './lists';
import { adoptPublished, checkPublished } from './published-list';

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

/** Says why it could not be handed over, if a gateway refused it. */
async function handToHost(context: Context, { id, issuer, prefix }: StoredList): Promise<string | undefined> {
  if (prefix !== (await sandboxPrefixOf(context, issuer)))
    return (await import('./hosted-lists')).sendToGateway(context, id);
  const { tokens } = requireSigned(context, requireList(context, id));
  for (const purpose of PURPOSES) {
    await context.ports.sandbox.publishStatusList(issuer, `/${fileNameOf(id, purpose)}`, tokens[purpose]);
  }
  return undefined;
}

const listLock = ({ dataFolder }: Context, id: string): string => path.join(dataFolder, 'locks', `status-list-${id}`);

/** Before a list is exported or called unpublished: after a restore, it is the host that has the newer one. */
export async function catchUpWithHost(context: Context, written: string, { signal }: Task): Promise<StoredList> {
  const { id } = requireList(context, written);
  await withLock(listLock(context, id), signal, () => adoptPublished(context, requireList(context, id)));
  return requireList(context, id);
}

/**
 * Changes a list, signs it if it needs that, hands it to the sandbox or the gateway, and sees what verifiers get.
 * One process does this at a time, so that an older list never replaces a newer.
 */
export function publishList(
  context: Context,
  id: string,
  { why, task }: ActionRun,
  change?: () => void,
): Promise<void> {
  return withLock(listLock(context, id), task.signal, async () => {
    change?.();
    await adoptPublished(context, requireList(context, id));
    const list = requireList(context, id);
    if (needsSigning(context, list)) {
      if (list.signedRevision === list.revision) statusListStore(context).outdate(id);
      await signList(context, list, why);
    }
    const undelivered = await handToHost(context, list);
    noteOwnWrite(context);
    if (list.proxyId) await checkPublished(context, id, undelivered);
  });
}
