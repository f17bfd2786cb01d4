import type { Context } from '@app/workspace/context';
import type { Action, ActionRun } from '@app/workspace/steps';
import { orFault } from '@shared/errors/index';
import type { StateInput } from '../status/change-status';
import { statusListStore, type ListAddress } from '../status/lists';
import { isoNow } from '../status/register';
import { publishList, signListsAgain } from '../status/sign-list';
import { signPresentation } from './present';
import { signCredentials, signCredentialsAgain, type Holder, type BatchTemplate } from './sign-credentials';

type BindInput = { id: string; proxyId: string; prefix?: string };

export const actions: Record<string, Action> = {
  async 'credentials.sign'(context: Context, input: { terms: BatchTemplate; holders: Holder[] }, { why }: ActionRun) {
    await signCredentials(context, input.terms, input.holders, why);
  },
  'credentials.signAgain': signCredentialsAgain,
  'credentials.present': signPresentation,
  'credentials.createList': (context: Context, list: ListAddress, run: ActionRun) =>
    publishList(context, list.id, run, () => statusListStore(context).add(list)),
  'credentials.bindList': (context: Context, { id, proxyId, prefix }: BindInput, run: ActionRun) =>
    publishList(context, id, run, () => statusListStore(context).bind(id, proxyId, prefix)),
  'credentials.publishList': (context: Context, { id, hostLost }: { id: string; hostLost?: true }, run: ActionRun) =>
    publishList(context, id, run, hostLost && (() => statusListStore(context).forgetPublished(id))),
  'credentials.signListsAgain': (context: Context, { issuer }: { issuer: string }, run: ActionRun) =>
    signListsAgain(context, issuer, run),
  async 'credentials.setState'(context: Context, { listId, ids, state }: StateInput, run: ActionRun) {
    const change = () => statusListStore(context).setState(listId, ids, state, isoNow(context), run.why);
    // The register shows these as not yet published, and the job's other lists must not wait for this host.
    await orFault(publishList(context, listId, run, change), 'STATUS_LIST_UNREADABLE');
  },
};
