import type { Context } from '@app/workspace/context';
import type { Input, Method } from '@shared/api/index';
import type { Review } from '@shared/review';
import { call } from '@wiring/dispatch';
import { ADMIN_TOKEN, writeConfig } from '../../gateway/support/client';
import { contextOf } from '../../support/context';
import { approved } from '../../support/jobs';
import { Workspace } from '../../support/workspace';

export { ADMIN_TOKEN };
export const CLAIMS = { givenName: 'Test', familyName: 'Holder', degree: 'Master of Science' };
export const DIPLOMA = { types: ['Diploma'], claims: JSON.stringify(CLAIMS) };

type Env = Record<string, string | undefined>;

/** What an administrator or an applicant does, in this process. */
export function actionsOn(context: Context) {
  const ask = <M extends Method>(method: M, input: Input<M>) => call(context, method, input);
  const run = (review: Review | Promise<Review>) => approved(context, review);

  /** Signs each review that comes up, until the application waits or ends. */
  async function settle(id: string) {
    for (;;) {
      const { application, review } = await ask('issuance.advance', { id });
      if (!review) return application;
      await run(review);
    }
  }

  return {
    context,
    ask,
    run,
    settle,
    async offer(input: Input<'issuance.offer'> = DIPLOMA) {
      const { review, id } = await ask('issuance.offer', input);
      await run(review);
      const made = await ask('issuance.links', { id });
      const code = new URL(made.links.ebsi.byReference).searchParams.get('credential_offer_uri')!.split('/').at(-1)!;
      return { ...made, code, review, link: made.links.ebsi.byReference };
    },
    waiting: async () => (await ask('issuance.requests', {})).items,
    approve: (input: Input<'issuance.approve'>) => run(ask('issuance.approve', input)),
    async obtain(input: Input<'issuance.apply'>) {
      const { review, id } = await ask('issuance.apply', input);
      await run(review);
      return settle(id);
    },
  };
}

/** A gateway in this process, with a clock that a test can move. */
export async function serveIn(
  workspace: Workspace,
  as: string | undefined,
  { issuer = {}, network, env = {} }: { issuer?: object; network?: string; env?: Env } = {},
) {
  let shiftMs = 0;
  let log = '';
  const settings = { CONFIG_FILE: writeConfig(workspace, { issuer, server: { rateLimit: 0 } }) };
  const context = await contextOf(workspace, {
    network,
    now: () => new Date(Date.now() + shiftMs),
    env: { ...workspace.env, ...settings, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN, ...env },
  });
  const { url } = await context.ports.gateway.start(context, { as, port: 0, log: (lines) => (log += lines) });
  return {
    ...actionsOn(context),
    url,
    log: () => log,
    /** Runs `work` with the gateway's clock this far ahead. */
    async after<Result>(seconds: number, work: () => Promise<Result>) {
      shiftMs = seconds * 1000;
      return work().finally(() => (shiftMs = 0));
    },
  };
}

export type Served = Awaited<ReturnType<typeof serveIn>>;

/** Another organisation's workspace on the same network, with one new identity. */
export async function stranger(network: string, name: string, method: 'ebsi' | 'key' = 'ebsi') {
  const workspace = new Workspace();
  const actions = actionsOn(await contextOf(workspace, { network }));
  const { did } = await actions.ask('identities.create', { name, method });
  const host = () => actions.ask('gateway.start', { as: name, port: 0 });
  return { ...actions, workspace, did, as: name, host };
}
