import { randomBytes, randomUUID } from 'node:crypto';
import { ebsiReader } from '@app/mirror/clients';
import { createIdentity } from '@app/signing/identities/create-identity';
import { ledger } from '@app/signing/jobs/outbox';
import { propose, signersOf } from '@app/signing/jobs/propose';
import type { Proposal } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import { outbox } from '@app/workspace/stores/outbox';
import { attributeIdOf } from '@ebsi/writing/calls';
import { activeKey } from '@shared/identity';
import { createEbsiDid } from '@trust/did/ebsi';
import { call } from '@wiring/dispatch';
import type { TestSandbox } from './sandbox';

/** Waits of a few seconds in all, where a real network is given two minutes. */
export const SHORT_TIMEOUT = { TRUSTDESK_MINING_TIMEOUT: '16' };

export const randomId = () => `0x${randomBytes(32).toString('hex')}`;

export const jobOf = (steps: Proposal['steps'], more: Partial<Proposal> = {}): Proposal => ({
  title: 'Reserve attributes',
  summary: 'Reserves attributes for a test.',
  steps,
  ...more,
});

/** A RootTAO of the context's workspace, planted in the sandbox, whose only business is to make countable writes. */
export async function plantWriter(context: Context, sandbox: TestSandbox) {
  const identity = await createIdentity(context, { name: `tao-${randomUUID().slice(0, 8)}` });
  const { did, name } = identity;
  const [control, signing] = [activeKey(identity, 'control')!, activeKey(identity, 'signing')!];
  const attributeId = randomId();
  await sandbox.plant({
    dids: [
      {
        did,
        keys: [
          { id: control.id, jwk: control.publicJwk, relationships: ['authentication', 'capabilityInvocation'] },
          { id: signing.id, jwk: signing.publicJwk, relationships: ['authentication', 'assertionMethod'] },
        ],
      },
    ],
    revisions: [{ did, attributeId, issuerType: 'RootTAO', tao: did, rootTao: did, body: randomUUID() }],
  });

  /** Each time that it is mined, it adds a revision to its attribute. */
  const step = (args: TransactionStep['call']['args'] = {}): TransactionStep => ({
    kind: 'transaction',
    title: 'Reserve an attribute',
    signer: { did, name },
    call: {
      service: 'issuersRegistry',
      method: 'setAttributeMetadata',
      args: {
        did: createEbsiDid(),
        revisionId: randomId(),
        issuerType: 3,
        taoDid: did,
        attributeIdTao: attributeId,
        ...args,
      },
    },
  });

  return {
    did,
    name,
    attributeId,
    address: control.address!,
    step,
    steps: (count: number) => Array.from({ length: count }, () => step()),
    mined: () => ledger(context).transactionCount(control.address!),
    /** How often each step was written. */
    writes: (steps: TransactionStep[]) =>
      Promise.all(
        steps.map(async ({ call: { args } }) => {
          const id = attributeIdOf(context.network, String(args.did), String(args.revisionId).slice(2));
          const revisions = await ebsiReader(context).revisions(String(args.did), id);
          return revisions?.length ?? 0;
        }),
      ),
  };
}

export type Writer = Awaited<ReturnType<typeof plantWriter>>;

export function start(context: Context, proposal: Proposal, signal = new AbortController().signal) {
  const { id } = propose(context, proposal);
  return { id, done: call(context, 'jobs.approve', { reviewId: id }, { signal, progress: () => undefined }) };
}

/** A job as a process leaves it that dies just after the approval. */
export function storeInterrupted(context: Context, steps: Proposal['steps'], createdAt = new Date().toISOString()) {
  const id = randomUUID();
  const { title, summary } = jobOf(steps);
  outbox(context).addJob(
    { id, title, summary, reason: null, resultJson: null, signersJson: JSON.stringify(signersOf(steps)), createdAt },
    steps.map((step) => ({ name: null, planJson: JSON.stringify(step) })),
  );
  return id;
}

export const detailsOf = (context: Context, jobId: string) => call(context, 'jobs.get', { jobId });
