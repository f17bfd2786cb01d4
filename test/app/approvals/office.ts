import { randomUUID } from 'node:crypto';
import type { Review } from '@shared/review';
import { Workspace } from '../../support/workspace';
import { deskOn, type Desk } from '../chain/desk';

export type Place = Omit<Desk, 'sandbox'>;

export const PASSPHRASE = 'several words are best';

/** A person with a workspace of their own, which holds no key but theirs. */
export async function colleague(network: string, name: string) {
  const desk = await deskOn(new Workspace({ TRUSTDESK_PASSPHRASE: PASSPHRASE }), { network });
  await desk.ask('identities.create', { name, method: 'key' });
  const card = JSON.stringify((await desk.ask('identities.card', { name })).card);
  return {
    ...desk,
    card,
    /** Gives the file as it is mailed back. */
    async approve(text: string) {
      const { proposal } = await desk.ask('approvals.read', { source: mailed(desk, text) });
      await desk.ask('approvals.approve', { digest: proposal.digest, as: name });
      return exported(desk, proposal.digest);
    },
  };
}

export const mailed = (desk: Place, text: string) => desk.file(text, `${randomUUID()}.json`);

export const exported = async (desk: Place, source: string) =>
  desk.textOf(await desk.ask('approvals.export', { source }));

export async function proposed(desk: Place, review: Review | Promise<Review>, by = 'alice', seconds?: number) {
  const { digest } = await desk.ask('approvals.propose', { reviewId: (await review).id, by, seconds });
  return exported(desk, digest);
}

export const executed = (desk: Place, text: string) =>
  desk.run(desk.ask('approvals.execute', { source: mailed(desk, text) }));
