import { randomUUID } from 'node:crypto';
import type { Review } from '@shared/review';
import { Workspace } from '../../../support/workspace';
import { appOn, type TestApp } from '../chain/fixture';

export type Place = Omit<TestApp, 'sandbox'>;

export const PASSPHRASE = 'several words are best';

/** A person with a workspace of their own, which holds no key but theirs. */
export async function colleague(network: string, name: string) {
  const app = await appOn(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { network });
  await app.ask('identities.create', { name, method: 'key' });
  const card = JSON.stringify((await app.ask('identities.card', { name })).card);
  return {
    ...app,
    card,
    /** Gives the file as it is mailed back. */
    async approve(text: string) {
      const { proposal } = await app.ask('approvals.read', { source: mailed(app, text) });
      await app.ask('approvals.approve', { digest: proposal.digest, as: name });
      return exported(app, proposal.digest);
    },
  };
}

export const mailed = (app: Place, text: string) => app.file(text, `${randomUUID()}.json`);

export const exported = async (app: Place, source: string) => app.textOf(await app.ask('approvals.export', { source }));

export async function proposed(app: Place, review: Review | Promise<Review>, by = 'alice', seconds?: number) {
  const { digest } = await app.ask('approvals.propose', { reviewId: (await review).id, by, seconds });
  return exported(app, digest);
}

export const executed = (app: Place, text: string) =>
  app.run(app.ask('approvals.execute', { source: mailed(app, text) }));
