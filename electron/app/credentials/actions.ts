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
  async 'credentials.createList'(context: Context, list: ListAddress, { why }: ActionRun) {
    statusListStore(context).add(list);
    await publishList(context, list.id, why);
  },
  async 'credentials.bindList'(context: Context, { id, proxyId }: { id: string; proxyId: string }, { why }: ActionRun) {
    statusListStore(context).bind(id, proxyId);
    await publishList(context, id, why);
  },
  async 'credentials.publishList'(context: Context, { id }: { id: string }, { why }: ActionRun) {
    await publishList(context, id, why);
  },
  async 'credentials.setState'(context: Context, { listId, ids, state }: StateInput, { why }: ActionRun) {
    statusListStore(context).setState(listId, ids, state, isoNow(context), why);
    await publishList(context, listId, why);
  },
};
