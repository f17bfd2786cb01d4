import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { proposalOf, propose } from '@app/signing/jobs/propose';
import { fileExchange } from '@app/workspace/files/exchange';
import type { TransactionStep } from '@app/workspace/steps';
import { ensureDemoIdentities, knownIdentity } from '@app/workspace/stores/identities';
import type { Input, Method } from '@shared/api/index';
import type { ApiVersions } from '@shared/network';
import type { Review } from '@shared/review';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../support/context';
import { approved } from '../../support/jobs';
import { refusal } from '../../support/refusal';
import type { TestSandbox } from '../../support/sandbox';
import { Workspace } from '../../support/workspace';

type Planned = Review | { review?: Review };

async function reviewOf(planned: Planned | Promise<Planned>) {
  const result = await planned;
  return 'id' in result ? result : result.review!;
}

async function appIn(workspace: Workspace, network?: string) {
  const context = await contextOf(workspace, { network });
  const sign = (planned: Planned | Promise<Planned>) => approved(context, reviewOf(planned));
  return {
    context,
    ask: <M extends Method>(method: M, input: Input<M>) => call(context, method, input),
    did: (name: string) => knownIdentity(context, name).did,
    file: (content: string | Uint8Array = randomUUID(), name = `${randomUUID().slice(0, 8)}.txt`) =>
      fileExchange(context).offer(name, content),
    sign,

    /** Runs a review, and gives the methods that it called, each of which must have shown in REST. */
    async methodsOf(planned: Planned | Promise<Planned>) {
      const { steps } = await call(context, 'jobs.get', { jobId: (await sign(planned)).id });
      const sent = steps.filter(({ kind }) => kind === 'transaction');
      expect(sent.map(({ stage }) => stage)).toEqual(sent.map(() => 'visible'));
      return sent.map((step) => step.call!.method);
    },

    /** Sends a review's first call as someone else, past the checks that would have refused it. */
    async sendAs(name: string, planned: Planned | Promise<Planned>, change = (json: string) => json) {
      const { steps } = proposalOf(context, (await reviewOf(planned)).id);
      const first = steps.find((step) => step.kind === 'transaction') as TransactionStep;
      const { did } = knownIdentity(context, name);
      const step = { ...first, access: undefined, keyId: undefined, signer: { did, name } };
      const altered = { ...step, call: JSON.parse(change(JSON.stringify(step.call))) };
      return sign(propose(context, { title: 'By hand', summary: 'A call of a test.', steps: [altered] }));
    },
  };
}

/** The sandbox's own workspace, with the demo chain, on these API versions. */
export async function openApp(sandbox: TestSandbox, versions: Partial<ApiVersions> = {}) {
  await sandbox.port.configure({ versions });
  const app = await appIn(sandbox.workspace);
  await ensureDemoIdentities(app.context);
  return app;
}

/** Another workspace, without keys, that has joined the sandbox or something in front of it. */
export const visitorOf = (baseUrl: string, workspace = new Workspace()) => appIn(workspace, baseUrl);

export type TestApp = Awaited<ReturnType<typeof openApp>>;

export const reverted = (words: string) => refusal('TRANSACTION_REVERTED', words);
