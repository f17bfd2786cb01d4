import { propose } from '@app/signing/jobs/propose';
import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Task } from '@shared/progress';
import type { Review } from '@shared/review';
import { keyIdFor } from '../documents/own-document';
import { createListStep, publishListStep, sandboxListSetup } from './list-steps';
import { newListId, requireList, sandboxPrefixOf, statusListStore } from './lists';
import { readPrefix } from './proxy-data';
import { actorOf } from './register';
import { readProxies } from './registered';
import { catchUpWithHost } from './sign-list';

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
    warnings: hostLost
      ? [
          'Whatever was revoked in another workspace, or after the backup that this one was restored from, may become valid again.',
        ]
      : [],
    confirmText: hostLost ? id : undefined,
    result: { listId: id },
  });
}
