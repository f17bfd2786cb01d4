import { propose } from '@app/signing/jobs/propose';
import type { Context, Task } from '@app/workspace/context';
import { hasCode, messageOf, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Review } from '@shared/review';
import { keyIdFor } from '../documents/own-document';
import { failure, fetchHosted } from './fetch-hosted';
import { createListStep, HOST_LOST, publishListStep, sandboxListSetup } from './list-steps';
import { newListId, requireList, sandboxPrefixOf, statusListStore } from './lists';
import { readPrefix } from './proxy-data';
import { suspendedAgainWarnings } from './published-list';
import { actorOf } from './register';
import { readProxies } from './registered';
import { catchUpWithHost } from './sign-list';

/** Nothing is signed for an address that is mistyped. Any answer will do, as the list is not there yet. */
async function assertHostAnswers(context: Context, prefix: string): Promise<void> {
  await fetchHosted(context, { prefix, headers: {} }, '/').catch((error: unknown) => {
    if (hasCode(error, 'PROXY_TEST_FAILED')) return;
    const remedy = 'Correct the address, or start the server that is to host the list.';
    throw failure(`${prefix} does not answer, so nothing was signed. ${messageOf(error)}`, remedy);
  });
}

export function removeList(context: Context, written: string): void {
  const { id } = requireList(context, written);
  if (statusListStore(context).removeUnused(id)) return;
  throw new TrustdeskError('PROXY_IN_USE', `The status list ${id} has a proxy, or credentials may name it.`, {
    remedy: 'Keep it. Only a list that never had either can be removed.',
  });
}

export async function proposeList(
  context: Context,
  issuer: Identity,
  request: { prefix?: string; ifNone: boolean },
): Promise<Review | null> {
  const sandboxPrefix = await sandboxPrefixOf(context, issuer.did);
  const prefix = request.prefix ? await readPrefix(context, request.prefix) : sandboxPrefix;
  if (prefix === undefined) {
    throw new TrustdeskError(
      'PROXY_INVALID',
      `A status list on ${context.network.name} needs an address to be hosted at.`,
    );
  }
  await keyIdFor(context, issuer, 'assertionMethod');
  const proxyId = (await readProxies(context, issuer.did)).find((proxy) => proxy.prefix === prefix)?.proxyId ?? null;
  const isHostedThere = statusListStore(context)
    .list(issuer.did)
    .some((list) => list.prefix === prefix);
  if (request.ifNone && isHostedThere) return null;
  if (request.ifNone && prefix !== sandboxPrefix) await assertHostAnswers(context, prefix);

  const plain = { id: newListId(), issuer: issuer.did, prefix, proxyId };
  const { list, steps } =
    prefix === sandboxPrefix && !proxyId
      ? sandboxListSetup(issuer, prefix)
      : { list: plain, steps: [createListStep(issuer, plain)] };
  return propose(context, {
    title: 'Create a status list',
    summary: `${issuer.name} signs an empty status list, to be hosted at ${prefix}.`,
    changes: [{ subject: `Status list ${list.id}`, after: 'Nothing revoked or suspended' }],
    steps,
    result: { listId: list.id },
  });
}

export async function proposeSigning(
  context: Context,
  written: string,
  hostLost: boolean,
  task: Task,
): Promise<Review> {
  const { id, issuer: did } = requireList(context, written);
  const issuer = actorOf(context, did);
  if (!hostLost) await catchUpWithHost(context, id, task);
  return propose(context, {
    title: 'Sign a status list',
    summary: `${issuer.name} signs the status list ${id} with the states that the register holds.`,
    steps: [publishListStep(issuer, id, hostLost)],
    warnings: hostLost ? [HOST_LOST] : await suspendedAgainWarnings(context, requireList(context, id)),
    confirmText: hostLost ? id : undefined,
    result: { listId: id },
  });
}
