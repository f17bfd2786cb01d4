import { batchReuseMs, openVerifier } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import type { JudgedCredential } from '@shared/credentials';
import type { Page, Paging } from '@shared/registry';
import type { StoredCredential } from '@store/issued-credentials';
import { credentialStore, describeCredential, filterOf, type RegisterQuery } from '../status/register';

/** Its credentials share what the registries answer, so a page costs no more requests than one of its rows. */
export async function credentialJudge(context: Context): Promise<(row: StoredCredential) => Promise<JudgedCredential>> {
  const verifier = await openVerifier(context, { reuseMs: batchReuseMs(context), leavesMirror: true });
  return async (row) => {
    const { verdict, summary } = await verifier.verify(row.token, { now: context.now() });
    return { ...describeCredential(context, row), verdict, summary };
  };
}

/** Newest first. */
export async function listCredentials(
  context: Context,
  query: RegisterQuery & Paging,
): Promise<Page<JudgedCredential>> {
  const filter = filterOf(context, query);
  const store = credentialStore(context);
  const [rows, total] = [store.page(filter, 'DESC', query.limit, query.offset), store.count(filter)];
  return { items: await Promise.all(rows.map(await credentialJudge(context))), total };
}
