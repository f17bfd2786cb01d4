import type { StoredList } from '@store/status-lists';
import { createStatusList } from '@trust/create/status-list';
import { splitDidUrl } from '@trust/did/parse';
import { createBitstring, type StatusPurpose } from '@trust/status/bitstring';
import type { Context } from '../../context';
import { signerFor } from '../../dids/own-document';
import { knownIdentity } from '../../identities/find-identity';
import { noteOwnWrite } from '../../registry/own-writes';
import { fileNameOf, listUrlOf, needsSigning, PURPOSES, requireList, sandboxPrefixOf, statusListStore } from './lists';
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
      network: context.network,
      bits: createBitstring(contents[purpose]),
      issuedAt,
      validFrom: new Date(issuedAt.getTime() - BACKDATE_MS),
    });
  const tokens = { revocation: await sign('revocation'), suspension: await sign('suspension') };
  const signed = { revision: contents.revision, signedAt: context.now().toISOString(), tokens };
  store.saveSigned(list.id, signed, splitDidUrl(signer.kid).fragment);
}

async function hostOnSandbox(context: Context, { id, issuer }: StoredList): Promise<void> {
  const store = statusListStore(context);
  // Another process may have signed a newer list meanwhile, which ours has just replaced.
  for (let hosted = 0, signed = store.signed(id); signed && signed.revision > hosted; signed = store.signed(id)) {
    for (const purpose of PURPOSES) {
      await context.ports.sandbox.publishStatusList(issuer, `/${fileNameOf(id, purpose)}`, signed.tokens[purpose]);
    }
    hosted = signed.revision;
  }
}

/** Signs a list if it needs that, hands it to the sandbox or the gateway, and sees what verifiers get. */
export async function publishList(context: Context, id: string, why: string): Promise<StoredList> {
  await adoptPublished(context, requireList(context, id));
  const list = requireList(context, id);
  if (needsSigning(context, list)) {
    if (list.signedRevision === list.revision) statusListStore(context).outdate(id);
    await signList(context, list, why);
  }
  let undelivered: string | undefined;
  if (list.prefix === (await sandboxPrefixOf(context, list.issuer))) await hostOnSandbox(context, list);
  else undelivered = await (await import('./hosted-lists')).sendToGateway(context, id);
  const checked = list.proxyId ? await checkPublished(context, id, undelivered) : requireList(context, id);
  noteOwnWrite(context);
  return checked;
}
