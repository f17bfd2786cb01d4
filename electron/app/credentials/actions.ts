import type { Context } from '../context';
import type { Action, ActionRun } from '../jobs/proposal';
import { signPresentation } from './present';
import { isoNow } from './register';
import { signCredentials, type Holder, type IssueTerms } from './sign-credentials';
import type { StateInput } from './status/change-status';
import { statusListStore, type ListAddress } from './status/lists';
import { publishList } from './status/sign-list';

export const actions: Record<string, Action> = {
  async 'credentials.sign'(context: Context, input: { terms: IssueTerms; holders: Holder[] }, { why }: ActionRun) {
    await signCredentials(context, input.terms, input.holders, why);
  },
  'credentials.present': signPresentation,
  'credentials.createList': (context: Context, list: ListAddress, run: ActionRun) =>
    publishList(context, list.id, run, () => statusListStore(context).add(list)),
  'credentials.bindList': (context: Context, { id, proxyId }: { id: string; proxyId: string }, run: ActionRun) =>
    publishList(context, id, run, () => statusListStore(context).bind(id, proxyId)),
  'credentials.publishList': (context: Context, { id }: { id: string }, run: ActionRun) =>
    publishList(context, id, run),
  'credentials.setState': (context: Context, { listId, ids, state }: StateInput, run: ActionRun) =>
    publishList(context, listId, run, () =>
      statusListStore(context).setState(listId, ids, state, isoNow(context), run.why),
    ),
};
