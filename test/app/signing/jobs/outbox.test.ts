import { generateKeyPairSync } from 'node:crypto';
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { createIdentity } from '@app/signing/identities/create-identity';
import { jwsSigner } from '@app/signing/identities/signers';
import { abandonJob } from '@app/signing/jobs/approve';
import { propose } from '@app/signing/jobs/propose';
import { keepJobsMoving } from '@app/signing/jobs/resume';
import { writeStep } from '@app/signing/proposal';
import { CLOSING, type Context } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import type { AppEvent } from '@shared/events';
import { OLDER_VERSIONS } from '@shared/network';
import { signJws } from '@trust/jws/sign';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import {
  detailsOf,
  jobOf,
  plantWriter,
  randomId,
  SHORT_TIMEOUT,
  start,
  storeInterrupted,
  type Writer,
} from '../../../support/writer';

let sandbox: TestSandbox;
let context: Context;
let tao: Writer;
const events: AppEvent[] = [];

beforeAll(async () => {
  sandbox = await startSandbox(new Workspace(SHORT_TIMEOUT));
  context = await contextOf(sandbox.workspace, { emit: (event) => events.push(event) });
});
beforeEach(async () => void (tao = await plantWriter(context, sandbox)));
afterEach(() => sandbox.faults());

const reaches = (id: string, stage: string) =>
  vi.waitFor(async () => expect((await detailsOf(context, id)).job.stage).toBe(stage), { timeout: 20_000 });

async function signaturesOf(id: string, kind = 'transaction') {
  const { items } = await call(context, 'jobs.journal', { search: id });
  return items.filter((entry) => entry.kind === kind);
}

/** A job that was cancelled while its transaction waited in the pool. */
async function cancelledInFlight(steps: ReturnType<Writer['steps']>) {
  await sandbox.faults({ holdMining: true });
  const controller = new AbortController();
  const { id, done } = start(context, jobOf(steps), controller.signal);
  await reaches(id, 'sent');
  controller.abort();
  await expect(done).rejects.toMatchObject({
    code: 'CANCELLED',
    message: expect.stringContaining('may still be mined'),
  });
  return id;
}

describe('a job', () => {
  it('writes each step once, with one access token, and journals every signature', async () => {
    const steps = tao.steps(3);
    const result = { first: { $output: 'first' } };
    const { id, done } = start(
      context,
      jobOf([{ ...steps[0]!, id: 'first' }, ...steps.slice(1)], { result, reason: 'Because' }),
    );
    const job = await done;

    const shown = (await detailsOf(context, id)).steps;
    expect(shown.map(({ stage, nonce }) => [stage, nonce])).toEqual([0, 1, 2].map((nonce) => ['visible', nonce]));
    expect(job).toMatchObject({ state: 'done', result: { first: { hash: shown[0]!.hash, block: shown[0]!.block } } });
    expect(await tao.writes(steps)).toEqual([1, 1, 1]);
    expect((await signaturesOf(id)).reverse()).toMatchObject(
      shown.map(({ hash }) => ({ digest: hash, signer: tao.did, why: 'Because' })),
    );
    expect(await signaturesOf(id, 'access-request')).toHaveLength(1);
    expect(await call(context, 'jobs.lookUp', { hash: shown[1]!.hash!.slice(2).toUpperCase() })).toMatchObject({
      status: 'mined',
      call: { method: 'setAttributeMetadata' },
      job: { id },
    });
  });

  it('stops at a write that the registry never shows, and goes on with a warning only when retried', async () => {
    expect((await start(context, jobOf(tao.steps(1))).done).warning).toBeUndefined();
    const steps = tao.steps(2);
    await sandbox.faults({ requests: [{ answer: 404, match: String(steps[0]!.call.args.did) + '/attributes/' }] });
    const { id, done } = start(context, jobOf(steps));
    await expect(done).rejects.toMatchObject({ code: 'WRITE_UNSEEN', kind: 'unavailable' });
    expect(await tao.mined()).toBe(2);
    const retried = await sandbox.workspace.run(['tx', 'retry', id, '--yes']);
    expect(retried).toMatchObject({
      status: 3,
      stdout: '',
      stderr: expect.stringContaining('did not show the change'),
    });
    expect((await detailsOf(context, id)).job).toMatchObject({ state: 'done', warning: expect.any(String) });
    expect(await tao.mined()).toBe(3);
  });

  it('refuses a private key, in a review and in a job that was stored before', async () => {
    const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' });
    const document = JSON.stringify({ '@context': 'https://www.w3.org/ns/did/v1', service: [{ id: '#a', key }] });
    const steps = [writeStep(tao, { kind: 'updateDocument', did: tao.did, document })];
    expect(() => propose(context, jobOf(steps))).toThrow('would publish a private key');
    const id = storeInterrupted(context, steps);
    expect(await call(context, 'jobs.resume', {})).toMatchObject([{ id, error: { code: 'PRIVATE_KEY_IN_CONTENT' } }]);
    const signer = await jwsSigner(context, knownIdentity(context, tao.did), { reason: 'A test' });
    await expect(signJws(signer, { vc: { credentialSubject: { key } } })).rejects.toThrow(
      'would publish a private key',
    );
    expect(await tao.mined()).toBe(0);
  });

  it('takes "Could not build transaction" for an outage', async () => {
    await sandbox.faults({ requests: [{ answer: 'ledger-failure', match: 'jsonrpc setAttributeMetadata' }] });
    await expect(start(context, jobOf(tao.steps(1))).done).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringContaining('Could not build transaction'),
    });
  });

  it('is warned of by what its steps do, whatever it is called, while it is unfinished', () => {
    // Like those of the first release, these steps do not name their intent.
    const earlier = tao.step();
    const id = storeInterrupted(context, [earlier]);
    const again = jobOf([tao.step({ did: earlier.call.args.did })], { title: 'Other words' });
    expect(propose(context, again).warnings).toEqual([expect.stringContaining(id.slice(0, 8))]);
    expect(propose(context, jobOf([tao.step()])).warnings).toEqual([]);
    abandonJob(context, id);
    expect(propose(context, again).warnings).toEqual([]);
  });

  it('runs once when it is approved twice', async () => {
    const steps = tao.steps(2);
    const { id: reviewId } = propose(context, jobOf(steps));
    const approve = () => call(context, 'jobs.approve', { reviewId });
    expect((await Promise.all([approve(), approve()])).map(({ state }) => state)).toEqual(['done', 'done']);
    await approve();
    expect(await tao.writes(steps)).toEqual([1, 1]);
  });

  it('cannot be approved once its review is discarded', async () => {
    const { id: reviewId } = propose(context, jobOf(tao.steps(1)));
    await call(context, 'jobs.discard', { reviewId });
    await expect(call(context, 'jobs.approve', { reviewId })).rejects.toMatchObject({ code: 'REVIEW_EXPIRED' });
  });

  it('is not stored while the network is away, so that it cannot send itself later', async () => {
    await sandbox.faults({ requests: [{ answer: 503, retryAfterSeconds: 60 }] });
    const { id, done } = start(context, jobOf(tao.steps(1)));
    await expect(done).rejects.toMatchObject({ code: 'NETWORK_UNAVAILABLE' });
    await expect(detailsOf(context, id)).rejects.toMatchObject({ code: 'JOB_UNKNOWN' });
  });

  it('stops at a revert with the reason in words, and signs that step anew on retry', async () => {
    const attributeIdTao = randomId();
    const steps = [tao.step(), tao.step({ attributeIdTao }), tao.step()];
    const { id, done } = start(context, jobOf(steps));
    await expect(done).rejects.toMatchObject({
      code: 'TRANSACTION_REVERTED',
      message: expect.stringContaining('does not belong to that DID'),
    });
    const shown = await detailsOf(context, id);
    expect(shown.steps.map(({ stage }) => stage)).toEqual(['visible', 'reverted', 'planned']);
    expect(shown.steps[1]!.revert?.explanation).toBe('The attribute does not belong to that DID.');
    expect((await call(context, 'jobs.lookUp', { hash: shown.steps[1]!.hash! })).status).toBe('reverted');

    const { did } = tao;
    const revision = { did, attributeId: attributeIdTao, tao: did, rootTao: did, body: randomId() };
    await sandbox.plant({ revisions: [{ ...revision, issuerType: 'TAO' }] });
    expect((await call(context, 'jobs.retry', { jobId: id.slice(0, 8) })).state).toBe('done');
    expect(await tao.writes(steps)).toEqual([1, 1, 1]);
  });

  it('says so when the signer is not registered', async () => {
    const { did, name } = await createIdentity(context, { name: 'stranger' });
    const { id, done } = start(context, jobOf([{ ...tao.step(), signer: { did, name } }]));
    await expect(done).rejects.toMatchObject({ code: 'DID_UNREGISTERED' });
    expect(await signaturesOf(id)).toEqual([]);
  });

  it('presents a did:key for Track and Trace, and gives the refusal in words', async () => {
    const { did, name } = await createIdentity(context, { name: 'courier', method: 'key', algorithm: 'ES256K' });
    const call = { service: 'trackAndTrace', method: 'removeDocument', args: { documentHash: randomId() } } as const;
    await expect(start(context, jobOf([{ ...tao.step(), signer: { did, name }, call }])).done).rejects.toThrow(
      `${did} doesn't have write or delegate permission`,
    );
  });

  it('works on the older generation', async () => {
    const older = await startSandbox(new Workspace(), { versions: OLDER_VERSIONS });
    const olderContext = await contextOf(older.workspace);
    const writer = await plantWriter(olderContext, older);
    const steps = writer.steps(2);
    const { id } = await start(olderContext, jobOf(steps)).done;
    expect(await writer.writes(steps)).toEqual([1, 1]);
    expect((await detailsOf(olderContext, id)).steps[0]!.call?.registry).toBe('Trusted Issuers Registry v4');
  });
});

describe('an altered transaction', () => {
  it.each([
    ['data', 'TRANSACTION_ALTERED', 'calldata'],
    ['to', 'PIN_MISMATCH', 'contract'],
    ['chainId', 'PIN_MISMATCH', 'chain id'],
    ['nonce', 'TRANSACTION_ALTERED', 'nonce'],
    ['value', 'TRANSACTION_ALTERED', 'funds'],
    ['from', 'TRANSACTION_ALTERED', 'sender'],
  ] as const)('gets no signature: %s', async (alterBuilt, code, word) => {
    await sandbox.faults({ alterBuilt });
    const { id, done } = start(context, jobOf(tao.steps(1)));
    const requests = await sandbox.countRequests(() =>
      expect(done).rejects.toMatchObject({ code, message: expect.stringContaining(word) }),
    );
    expect(Object.keys(requests).join()).not.toContain('sendSignedTransaction');
    expect(await signaturesOf(id)).toEqual([]);
    expect((await detailsOf(context, id)).job).toMatchObject({ state: 'stopped', stage: 'planned' });
  });
});

describe('exactly one write and one signature per step', () => {
  it.each<[string, Parameters<TestSandbox['faults']>[0]]>([
    ['dropped transactions', { dropTransactions: 3 }],
    ['slow mining', { miningDelayMs: 300 }],
    ['lagging reads', { readLagMs: 300 }],
    ['lost replies to a send', { requests: [{ answer: 'drop-reply', match: 'sendSigned', times: 3 }] }],
    ['lost replies to a token request', { requests: [{ answer: 'drop-reply', match: '/token', times: 2 }] }],
    ['429 on every third request', { requests: [{ answer: 429, every: 3 }] }],
    ['500 on every third request', { requests: [{ answer: 500, every: 3 }] }],
    ['cut connections', { requests: [{ answer: 'drop', every: 4 }] }],
    ['access tokens that expire early', { tokenLifetimeSeconds: 2, miningDelayMs: 1100 }],
  ])('despite %s', async (_name, faults) => {
    await sandbox.faults(faults);
    const steps = tao.steps(3);
    const { id } = await start(context, jobOf(steps)).done;
    await sandbox.faults();
    expect(await tao.writes(steps)).toEqual([1, 1, 1]);
    expect(await tao.mined()).toBe(3);
    expect(await signaturesOf(id)).toHaveLength(3);
    expect((await detailsOf(context, id)).steps.map(({ stage }) => stage)).toEqual(['visible', 'visible', 'visible']);
  });

  it('when the access token expires between two jobs', async () => {
    await start(context, jobOf(tao.steps(1))).done;
    await sandbox.expireTokens();
    const { id } = await start(context, jobOf(tao.steps(1))).done;
    expect(await signaturesOf(id, 'access-request')).toHaveLength(1);
    expect(await tao.mined()).toBe(2);
  });

  it('when several jobs of one key run at once', async () => {
    const jobs = [tao.steps(4), tao.steps(4), tao.steps(4)];
    await Promise.all(jobs.map((steps) => start(context, jobOf(steps)).done));
    expect(await tao.writes(jobs.flat())).toEqual(Array(12).fill(1));
    expect(await tao.mined()).toBe(12);
  });

  it('when the ledger keeps dropping it, and the user retries', async () => {
    await sandbox.faults({ dropTransactions: 100 });
    const steps = tao.steps(1);
    const { id, done } = start(context, jobOf(steps));
    await expect(done).rejects.toMatchObject({ code: 'TRANSACTION_DROPPED' });
    expect((await detailsOf(context, id)).job).toMatchObject({ state: 'stopped', stage: 'dropped' });
    expect(propose(context, jobOf(steps)).warnings).toEqual([expect.stringContaining(id.slice(0, 8))]);
    await sandbox.faults();
    await call(context, 'jobs.retry', { jobId: id });
    expect(await tao.writes(steps)).toEqual([1]);
    expect(await signaturesOf(id)).toHaveLength(1);
  });

  it('when the ledger falls silent after the send: the outcome is unknown until it is seen', async () => {
    await sandbox.faults({ requests: [{ answer: 503, match: 'eth_getTransactionReceipt', retryAfterSeconds: 60 }] });
    const steps = tao.steps(1);
    const { id, done } = start(context, jobOf(steps));
    await expect(done).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
    await sandbox.faults();
    await call(context, 'jobs.resume', {});
    expect((await detailsOf(context, id)).job).toMatchObject({ state: 'done', stage: 'visible', error: undefined });
    expect(await tao.writes(steps)).toEqual([1]);
  });

  it('when the registry fails every send: that is an unknown outcome, and not a drop', async () => {
    await sandbox.faults({ requests: [{ answer: 503, match: 'sendSigned', retryAfterSeconds: 60 }] });
    const steps = tao.steps(1);
    const { id, done } = start(context, jobOf(steps));
    await expect(done).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN', message: expect.stringContaining('HTTP 503') });
    await sandbox.faults();
    await call(context, 'jobs.retry', { jobId: id });
    expect(await tao.writes(steps)).toEqual([1]);
    expect(await signaturesOf(id)).toHaveLength(1);
  });

  it('when a later job took the nonce of a lost transaction', async () => {
    const lost = tao.steps(1);
    const id = await cancelledInFlight(lost);
    await sandbox.emptyPool();
    await sandbox.faults();
    const later = tao.steps(1);
    await start(context, jobOf(later)).done;
    await call(context, 'jobs.retry', { jobId: id });
    expect(await tao.writes([...lost, ...later])).toEqual([1, 1]);
    expect((await detailsOf(context, id)).steps[0]).toMatchObject({ nonce: 1, stage: 'visible' });
  });
});

describe('a transaction whose nonce was taken elsewhere', () => {
  it('is signed anew only when the user retries', async () => {
    const steps = tao.steps(1);
    const jobId = await cancelledInFlight(steps);
    await sandbox.emptyPool();
    await sandbox.faults();
    // Without its record, a write of this key is one that another workspace made.
    const other = await start(context, jobOf(tao.steps(1))).done;
    const database = workspaceDatabase(context);
    database.prepare('DELETE FROM job_step WHERE job_id = ?').run(other.id);
    database.prepare('DELETE FROM job WHERE id = ?').run(other.id);

    await expect(call(context, 'jobs.retry', { jobId })).rejects.toThrow('signed elsewhere with the same key');
    expect(await tao.writes(steps)).toEqual([0]);
    await call(context, 'jobs.retry', { jobId });
    expect(await tao.writes(steps)).toEqual([1]);
  });
});

describe('a transaction that is still in the pool', () => {
  it('keeps a later job from signing with its nonce', async () => {
    const [first, second] = [tao.steps(1), tao.steps(1)];
    const stuck = await cancelledInFlight(first);
    const { id, done } = start(context, jobOf(second));
    await expect(done).rejects.toMatchObject({
      code: 'ACCOUNT_BLOCKED',
      message: expect.stringContaining(stuck.slice(0, 8)),
    });
    await sandbox.faults();
    for (const jobId of [id, stuck]) await call(context, 'jobs.retry', { jobId });
    expect(await tao.writes([...first, ...second])).toEqual([1, 1]);
  });

  it('is still watched after its job is abandoned, and the remaining steps never run', async () => {
    const steps = tao.steps(2);
    const id = await cancelledInFlight(steps);
    await call(context, 'jobs.abandon', { jobId: id });
    await sandbox.faults();
    await call(context, 'jobs.resume', {});
    const { job, steps: shown } = await detailsOf(context, id);
    expect([job.state, ...shown.map(({ stage }) => stage)]).toEqual(['abandoned', 'visible', 'planned']);
    expect(events).toContainEqual(expect.objectContaining({ title: 'A transaction of an abandoned job was mined' }));
    await expect(call(context, 'jobs.retry', { jobId: id })).rejects.toMatchObject({ code: 'JOB_STATE' });
    expect(await tao.writes(steps)).toEqual([1, 0]);
  });

  it('stops its runner when the job is abandoned from elsewhere', async () => {
    await sandbox.faults({ holdMining: true });
    const steps = tao.steps(2);
    const { id, done } = start(context, jobOf(steps));
    await reaches(id, 'sent');
    await call(await contextOf(sandbox.workspace), 'jobs.abandon', { jobId: id });
    await expect(done).rejects.toMatchObject({ code: 'JOB_STATE' });
    await sandbox.faults();
    expect(await tao.writes(steps)).toEqual([1, 0]);
  });
});

describe('an interrupted job', () => {
  it('resumes when the console opens again', async () => {
    await sandbox.faults({ holdMining: true });
    const controller = new AbortController();
    const steps = tao.steps(2);
    const { id, done } = start(context, jobOf(steps), controller.signal);
    await reaches(id, 'sent');
    controller.abort(CLOSING);
    await expect(done).rejects.toMatchObject({ code: 'CANCELLED' });
    expect((await detailsOf(context, id)).job.state).toBe('interrupted');

    await sandbox.faults();
    const reopened = await contextOf(sandbox.workspace);
    keepJobsMoving(reopened);
    await vi.waitFor(async () => expect((await detailsOf(context, id)).job.state).toBe('done'), { timeout: 20_000 });
    await reopened.close();
    expect(await tao.writes(steps)).toEqual([1, 1]);
  });

  it('waits for the user if it is more than a day old', async () => {
    const steps = tao.steps(1);
    const id = storeInterrupted(context, steps, new Date(Date.now() - 25 * 3600_000).toISOString());
    expect(await call(context, 'jobs.resume', {})).toMatchObject([{ id, state: 'stopped' }]);
    expect(await tao.writes(steps)).toEqual([0]);
  });
});
